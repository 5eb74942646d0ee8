import type { Hardware } from "../device/hardware.ts";
import type { Device, Queue, QueueName } from "../device/types.ts";
import { isOutside } from "../graph/resolve-handover.ts";
import type { Owner } from "../plan/types.ts";
import { type LayoutName, layoutOfAspect } from "../vulkan/layouts.ts";
import { hardwareLayout } from "./compression.ts";
import type { Holder, View } from "./encoding.ts";
import type { Cell } from "./storage.ts";

/** The device as a plan finds it. The plan may have been compiled for another. */
export class Target {
  readonly hardware: Hardware;

  constructor(readonly device: Device) {
    this.hardware = device.hardware;
  }

  /** A queue that the device lacks folds onto graphics. */
  fold<Name extends Owner | "host">(name: Name): Name | "graphics" {
    return name === "host" || isOutside(name) || this.device.queues[name as QueueName] ? name : "graphics";
  }

  /** Undefined for the host and for other devices. */
  queueOf(name: Owner | "host"): Queue | undefined {
    return this.device.queues[this.fold(name) as QueueName];
  }

  holderOf(name: Owner): Holder {
    return this.queueOf(name)?.family ?? name;
  }

  /** How a queue sees a cell that it takes to be in some layout. `unit` is the usage flag of the access. */
  viewOf({ allocation, range }: Cell, named: LayoutName | undefined, queue: Owner | "host", unit = 0): View {
    const layout = named && allocation.resource.format ? layoutOfAspect(named, range.aspects) : undefined;
    return {
      layout,
      schemes: hardwareLayout(allocation, range.aspects, layout, this.queueOf(queue), this.hardware, unit),
      holder: queue === "host" ? undefined : this.holderOf(queue),
      exclusive: allocation.exclusive,
      strict: this.hardware.strict,
    };
  }
}
