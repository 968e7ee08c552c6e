/** Lets jobs run side by side, but uses their results one at a time and in the order they were added. */
export class OrderedQueue {
  private readonly pending: { used: Promise<void>; bytes: number }[] = [];
  private bytes = 0;

  constructor(private readonly maxBytes: number) {}

  /** Returns once the unfinished jobs hold few enough bytes. It throws what an earlier job threw. */
  async add<T>(job: Promise<T>, bytes: number, use: (result: T) => Promise<void>): Promise<void> {
    const used = Promise.all([job, this.pending.at(-1)?.used]).then(([result]) => use(result));
    // A failure is thrown when its turn comes.
    used.catch(() => {});
    this.pending.push({ used, bytes });
    this.bytes += bytes;
    while (this.bytes > this.maxBytes) await this.finishOldest();
  }

  /** Waits until every result is used. */
  async finish(): Promise<void> {
    while (this.pending.length > 0) await this.finishOldest();
  }

  /** After a failure, waits until no result is still being used. */
  async settle(): Promise<void> {
    await Promise.allSettled(this.pending.map(({ used }) => used));
  }

  private async finishOldest(): Promise<void> {
    await this.pending[0].used;
    this.bytes -= this.pending[0].bytes;
    this.pending.shift();
  }
}
