// What passes between the page and its worker.
import type { Tier } from 'rasterwright/light';

/** The controls' values. `band` is counted from 1. */
export type Choices = Parameters<Tier['encode']>[1] & { band?: number };

/** An opened file, with its picture as a data URL. */
export type Opened = Awaited<ReturnType<Tier['inspect']>> & { name: string; size: number; picture: string };

export interface Tasks {
  open: { input: File[] | undefined; result: Opened };
  save: { input: Choices; result: { files: File[] } };
}

export type Answer<Name extends keyof Tasks> = (Tasks[Name]['result'] & { warnings: string[] }) | { error: string };
