import type { Row } from '../table.ts';

export interface Task {
  readonly size: number;
  readonly wantsRows: boolean;
}

/** The decoder says one thing at a time, and waits for the answer: the bytes that it needs, or nothing to go on. */
export type Said =
  | { readonly kind: 'need'; readonly start: number; readonly end: number }
  | { readonly kind: 'headers'; readonly headers: string[] }
  | { readonly kind: 'rows'; readonly rows: Row[] }
  | { readonly kind: 'tooLarge' }
  | { readonly kind: 'done' };

/** In a file's metadata: the Decimal columns whose values were padded with zeros to one scale, as a JSON array. */
export const PADDED_KEY = 'terrace:padded';
