export interface ScenarioOptions {
  /** Fewer rounds and less data, for a look and not for the record. */
  readonly quick: boolean;
  /** A folder in which data that is slow to make stays for the next run. */
  readonly keep?: string;
}

/** A measured figure, and the bound that it should keep. */
export interface Finding {
  readonly what: string;
  readonly value: number;
  readonly unit: string;
  readonly atLeast?: number;
  readonly atMost?: number;
}

export interface Outcome {
  readonly findings: readonly Finding[];
  /** Printed above the findings. */
  readonly table?: readonly Readonly<Record<string, string | number>>[];
  /** SVG, for `--chart`. */
  readonly chart?: string;
  /** Members of the `--json` output. */
  readonly json?: Readonly<Record<string, unknown>>;
}

/** What it starts is stopped, and what it writes is removed, when it ends. */
export type Scenario = (options: ScenarioOptions) => Promise<Outcome>;

export function progress(message: string): void {
  process.stderr.write(`${message}\n`);
}
