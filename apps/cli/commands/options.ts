import { InvalidArgumentError, Option, type Command } from 'commander';
import { parse } from 'lossless-json';
import type { OutputOptions } from '../terminal/output.ts';

export interface TenantOptions extends OutputOptions {
  readonly tenant: string;
}

/** A subcommand that works in one tenant. */
export function tenantCommand(parent: Command, nameAndArguments: string): Command {
  const tenant = new Option('-t, --tenant <slug>', 'the tenant').env('TERRACE_TENANT').makeOptionMandatory();
  return parent.command(nameAndArguments).addOption(tenant);
}

/** For an option that takes `a,b`, or is given twice. */
export function commaList(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...value.split(',').map((item) => item.trim())].filter(Boolean);
}

/** A claim may be a 64-bit id, so numbers keep every digit. #values would load the schema's parser at every start. */
export function jsonValue(value: string): unknown {
  try {
    return parse(value);
  } catch {
    throw new InvalidArgumentError('It is not JSON.');
  }
}

export function wholeNumber(value: string): number {
  if (!/^\d{1,9}$/.test(value)) throw new InvalidArgumentError('It is not a whole number.');
  return Number(value);
}

/** For a list that spans tenants unless it is given one. */
export function tenantFilter(): Option {
  return new Option('-t, --tenant <slug>', 'only those of this tenant').env('TERRACE_TENANT');
}
