import type { Command } from 'commander';
import { commaList, wholeNumber } from '../commands/options.ts';
import { pathOf } from '../remote/control-plane.ts';
import type { OutputOptions } from '../terminal/output.ts';

export interface RolloutOptions extends OutputOptions {
  readonly allow?: readonly string[];
  readonly waves?: readonly string[];
  readonly canaries?: readonly string[];
  readonly concurrency?: number;
  readonly maxFailures?: number;
}

export const CANARIES = ['--canaries <slugs>', 'the members to go first'] as const;

export function rolloutsPath(fleet: string): string {
  return pathOf('fleets', fleet, 'rollouts');
}

export function withBounds(command: Command): Command {
  return command
    .option('--concurrency <count>', 'how many tenants at once', wholeNumber)
    .option('--max-failures <count>', 'stop when more tenants than this have failed', wholeNumber);
}

export function withWaves(command: Command): Command {
  return withBounds(command).option('--waves <sizes>', 'the waves before the last, such as 1,10%', commaList);
}

export function bodyOf({ allow, waves, canaries, concurrency, maxFailures }: RolloutOptions): object {
  const sizes = waves?.map((size) => (/^\d+$/.test(size) ? Number(size) : size));
  return { allow, waves: sizes, canaries, concurrency, maxFailures };
}
