import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Contender, rasterioVersion, runCommand } from './processes.js';
import type { Entry, Outcome, Row, RowResult, Setting } from './row.js';
import { geometricMean, median, spreadOf } from './statistics.js';
import type { Sample } from './task.js';

/** A warm-up lasts this long, or this many runs, whichever ends first. */
const WARM_UP = { ms: 50, runs: 8 };

interface Trial {
  entry: Entry;
  caseName: string;
  samples: Sample[];
  bytes?: number;
}

/** Where an entry writes. Its directory is emptied after each run. */
export function outputPath({ directory }: Setting, name: string): string {
  return join(directory, 'output', name);
}

function sizeOf(path: string): number {
  const status = statSync(path);
  return status.isFile() ? status.size : readdirSync(path).reduce((sum, name) => sum + sizeOf(join(path, name)), 0);
}

function outcomeOf(name: string, trials: Trial[]): Outcome {
  const cases = trials.map(({ caseName, samples, bytes }) => {
    return { name: caseName, samples: samples.map(({ ms }) => ms), bytes };
  });
  const most = (key: 'peakBytes' | 'stallMs') =>
    Math.max(...trials.flatMap(({ samples }) => samples.map((sample) => sample[key] ?? 0))) || undefined;
  return {
    name,
    ms: geometricMean(cases.map(({ samples }) => median(samples))),
    spread: median(cases.map(({ samples }) => spreadOf(samples))),
    bytes: geometricMean(cases.map(({ bytes }) => bytes ?? 0)) || undefined,
    peakBytes: most('peakBytes'),
    stallMs: most('stallMs'),
    cases,
  };
}

/** Runs the entries of a row, keeping each contender's process if the row is warm. */
class Runner {
  private readonly contenders = new Map<string, Contender>();

  constructor(private readonly warm: boolean) {}

  async run(entry: Entry, save: boolean): Promise<Sample> {
    if ('command' in entry) return runCommand(entry.command);
    const contender = this.contenders.get(entry.name) ?? new Contender(entry.program);
    this.contenders.set(entry.name, contender);
    const sample = await contender.run({ task: entry.task, save });
    if (!this.warm) await this.close();
    return sample;
  }

  async warmUp(entry: Entry): Promise<void> {
    for (let runs = 0, ms = 0; runs < WARM_UP.runs && ms < WARM_UP.ms; runs++) ms += (await this.run(entry, false)).ms;
  }

  async close(): Promise<void> {
    for (const contender of this.contenders.values()) await contender.close();
    this.contenders.clear();
  }
}

async function runCase(trials: Trial[], row: Row, runner: Runner, setting: Setting): Promise<void> {
  const clear = (): void => {
    const outputs = dirname(outputPath(setting, 'any'));
    rmSync(outputs, { recursive: true, force: true });
    mkdirSync(outputs);
    // What one run left unwritten must not be billed to the next.
    if (!row.warm) spawnSync('sync');
  };
  clear();
  for (const { entry } of trials) if (row.warm && entry.rounds !== 1) await runner.warmUp(entry);
  for (let round = 0; round < row.rounds; round++) {
    for (const trial of round % 2 ? trials.toReversed() : trials) {
      const { entry } = trial;
      const left = Math.min(row.rounds, entry.rounds ?? Infinity) - round;
      if (left <= 0) continue;
      trial.samples.push(await runner.run(entry, left === 1));
      const output = 'task' in entry ? entry.task.output : entry.output;
      if (left === 1 && output) {
        entry.check?.(output);
        if (!output.endsWith('.values')) trial.bytes = sizeOf(output);
      }
      if (output) clear();
    }
  }
}

/** Runs the contenders of each case in turns, and checks the last output of each. */
export async function measure(row: Row, setting: Setting): Promise<RowResult> {
  const runner = new Runner(row.warm);
  const all: Trial[] = [];
  try {
    for (const [caseName, entries] of Object.entries(await row.cases())) {
      const trials = entries
        .filter((entry) => !('program' in entry) || entry.program !== 'rasterio' || rasterioVersion())
        .map((entry) => ({ entry, caseName, samples: [] }));
      await runCase(trials, row, runner, setting);
      all.push(...trials);
    }
  } finally {
    await runner.close();
  }
  const trialsOf = (name: string) => all.filter(({ entry }) => entry.name === name);
  const outcomes = [...new Set(all.map(({ entry }) => entry.name))].map((name) => outcomeOf(name, trialsOf(name)));
  const figures = row.figures((name) => {
    const found = outcomes.find((outcome) => outcome.name === name);
    const { ms = NaN, spread = NaN, bytes = NaN, peakBytes = NaN, stallMs = NaN, cases = [] } = found ?? {};
    return { name, ms, spread, bytes, peakBytes, stallMs, cases };
  });
  const { id, title, baseline } = row;
  return { id, title, baseline, outcomes, figures: figures.filter(({ value }) => !Number.isNaN(value)) };
}
