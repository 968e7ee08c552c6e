import type { Job } from '../../frame/job.js';
import type { FileInfo, TierContext, TierName } from '../../tier.js';

/** What tells the four tile formats apart. */
export interface TileVariant {
  name: string;
  tier: TierName;
  geoTiffOnly: boolean;
}

/** What a reader found in the bytes of its rows. A writer that gets them untouched need not look again. */
export const inspected = new WeakMap<Uint8Array, { tier: TierName; file: FileInfo }>();

/** A job's tier context, with the drivers that a reader's or writer's own option allows. */
export function contextWith({ tierContext }: Job, allowDrivers: readonly string[] | undefined): TierContext {
  return allowDrivers
    ? { ...tierContext, allowDrivers: [...(tierContext.allowDrivers ?? []), ...allowDrivers] }
    : tierContext;
}
