import { relative } from 'node:path';

/**
 * How this user runs the CLI, for the commands that we suggest. In a clone `terrace` is not on the PATH, and outside
 * one `npx terrace` would fetch an unrelated package, so that is only suggested to someone who has just used it.
 */
export function invocation(): string {
  const script = process.argv[1] ?? '';
  if (!script.endsWith('.js')) return process.env.npm_command === 'exec' ? 'npx terrace' : 'terrace';
  const nearby = relative('.', script);
  return `node ${shellWord(nearby.startsWith('..') ? script : nearby)}`;
}

/** `text` as one word of a shell command. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
