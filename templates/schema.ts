// `terrace generate` joins the files of this folder into one, without their imports. It writes this file's part from the
// schema; the sample here lets the others be compiled and linted.
import type { Compared, Text } from './values.ts';

export interface Models {
  Note: {
    id: number;
    fields: { id: number; text: string };
    filters: { id: Compared<number>; text: Text };
    create: { id?: number; text: string };
    patch: { text?: string };
    relations: { replies: { model: 'Note'; list: true } };
  };
}

export interface Procedures {
  tally: { args: { text: string }; result: number };
}

export interface Jobs {
  tidy: { args: { days: number }; event: undefined };
}

export interface Claims {
  orgId?: number;
}

export type Change = 'Note.created' | 'Note.deleted';

export const ROUTES: { readonly [Name in keyof Models]: string } = { Note: 'note' };

export const PROCEDURES: readonly (keyof Procedures)[] = ['tally'];
