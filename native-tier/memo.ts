const CAPACITY = 256;

/** Remembers a bounded number of results, for work that the tiles of a job repeat. */
export class Memo<T> {
  private readonly results = new Map<string, T>();

  async get(key: string, compute: () => T | Promise<T>): Promise<T> {
    if (this.results.has(key)) return this.results.get(key) as T;
    const result = await compute();
    if (this.results.size >= CAPACITY) this.results.clear();
    this.results.set(key, result);
    return result;
  }
}
