/* What the replay needs to know of a graph beyond its header. passgraph writes these tables into cases.c. */
#ifndef REPLAY_CASES_H
#define REPLAY_CASES_H

#include "passgraph.h"

typedef enum Numeric { FLOATS, UNSIGNED, SIGNED } Numeric;

typedef struct Plane {
  VkFormat format;
  uint32_t width_divisor, height_divisor;
} Plane;

typedef struct ResourceFacts {
  VkImageAspectFlags aspects;
  Numeric numeric;
  Plane planes[3];
  /* A buffer's offsets where a use or a barrier begins or ends, in order, from 0 to its size. */
  const VkDeviceSize *cuts;
  uint32_t cut_count;
  bool preinitialized;
  bool new_each_frame; /* An import that its owner works on between frames. */
} ResourceFacts;

/* A layout that some subresources must be in before the first frame, and that `setup` does not give them. */
typedef struct Arrival {
  uint32_t resource;
  VkImageSubresourceRange range;
  VkImageLayout layout;
} Arrival;

/* An import's `initial` or `final` access. */
typedef struct OutsideAccess {
  bool final;
  pg_queue queue;
  pg_kind kind;
  pg_use use;
} OutsideAccess;

typedef struct Case {
  const pg_plan *(*plan)(void);
  VkQueueFlags needs[PG_DEVICE_QUEUES]; /* What each queue's family must be able to do. */
  const ResourceFacts *resources;
  const Arrival *arrivals;
  uint32_t arrival_count;
  const OutsideAccess *outside;
  uint32_t outside_count;
} Case;

extern const Case *const cases[];
extern const uint32_t case_count;

#endif
