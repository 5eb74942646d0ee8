/* A faulty plan may wait for what nothing signals. That is reported and left out, rather than left to hang. */
#include "replay.h"

typedef struct Signal {
  VkSemaphore semaphore;
  uint64_t value;
  bool pending;
} Signal;

static Signal *signals;
static size_t signal_count;

static Signal *signal_of(VkSemaphore semaphore) {
  for (size_t i = 0; i < signal_count; i++) {
    if (signals[i].semaphore == semaphore) return &signals[i];
  }
  signals = grow(signals, signal_count, sizeof *signals);
  signals[signal_count] = (Signal){.semaphore = semaphore};
  return &signals[signal_count++];
}

void expect_signal(VkSemaphore semaphore, uint64_t value) {
  Signal *signal = signal_of(semaphore);
  signal->value = pg_max(signal->value, value);
  signal->pending = true;
}

/* The value of a binary semaphore is 0, and a wait uses its signal up. */
bool can_wait(VkSemaphore semaphore, uint64_t value) {
  Signal *signal = signal_of(semaphore);
  bool can = value > 0 ? signal->value >= value : signal->pending;
  signal->pending = false;
  if (!can) report_error("REPLAY-wait-before-signal", "a semaphore is waited for, and nothing submitted so far signals it");
  return can;
}

static VKAPI_ATTR VkResult VKAPI_CALL queue_submit(VkQueue queue, uint32_t count, const VkSubmitInfo2 *planned, VkFence fence) {
  VkSubmitInfo2 info = *planned;
  VkSemaphoreSubmitInfo *waits = (VkSemaphoreSubmitInfo *)info.pWaitSemaphoreInfos;
  info.waitSemaphoreInfoCount = 0;
  for (uint32_t i = 0; i < planned->waitSemaphoreInfoCount; i++) {
    waits[i].stageMask = real_stages(waits[i].stageMask);
    if (can_wait(waits[i].semaphore, waits[i].value)) waits[info.waitSemaphoreInfoCount++] = waits[i];
  }
  for (uint32_t i = 0; i < info.signalSemaphoreInfoCount; i++) {
    VkSemaphoreSubmitInfo *signal = (VkSemaphoreSubmitInfo *)&info.pSignalSemaphoreInfos[i];
    signal->stageMask = real_stages(signal->stageMask);
    expect_signal(signal->semaphore, signal->value);
  }
  return vkQueueSubmit2(queue, count, &info, fence);
}

static VKAPI_ATTR VkResult VKAPI_CALL wait_on_host(VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t timeout) {
  return can_wait(info->pSemaphores[0], info->pValues[0]) ? vkWaitSemaphores(device, info, timeout) : VK_SUCCESS;
}

static VKAPI_ATTR VkResult VKAPI_CALL signal_on_host(VkDevice device, const VkSemaphoreSignalInfo *info) {
  expect_signal(info->semaphore, info->value);
  return vkSignalSemaphore(device, info);
}

void intercept_semaphores(pg_functions *vk) {
  signal_count = 0;
  vk->vkQueueSubmit2 = queue_submit;
  vk->vkWaitSemaphores = wait_on_host;
  vk->vkSignalSemaphore = signal_on_host;
}
