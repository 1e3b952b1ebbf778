import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { text } from 'node:stream/consumers';

/** Asks the person at the terminal. A script has nobody to ask, and is told to use `alternative`. */
export async function ask(question: string, alternative: string, { hidden = false } = {}): Promise<string> {
  if (!process.stdin.isTTY) throw new Error(`There is no terminal to ask on. Use ${alternative}.`);
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({ input: process.stdin, output: hidden ? nowhere : process.stderr, terminal: true });
  const cancelled = new Promise<undefined>((resolve) => reader.once('close', () => resolve(undefined)));
  if (hidden) process.stderr.write(`${question}: `);
  const answer = await Promise.race([cancelled, reader.question(`${question}: `).catch(() => undefined)]);
  reader.close();
  if (hidden || answer === undefined) process.stderr.write('\n');
  if (answer === undefined) throw new Error('Cancelled.');
  return answer;
}

/** Throws `refusal` unless the person agrees to the harm: with `yes`, or with the slug of a tenant that loses all. */
export async function confirm(harm: string, refusal: string, slug?: string): Promise<void> {
  const answer = await ask(`${harm} Type ${slug === undefined ? 'yes' : 'its slug'} to go on`, '--yes');
  if (answer !== (slug ?? 'yes')) throw new Error(refusal);
}

/** Secrets are never arguments, which any user of the machine can read and the shell remembers. */
export async function readStandardInput(): Promise<string> {
  return (await text(process.stdin)).replace(/\r?\n$/, '');
}
