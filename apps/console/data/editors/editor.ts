import type { OutlineField, OutlineModel } from '#codegen';
import { canBeEmpty, defaultText, type Draft } from '../values/draft.ts';

export interface EditorProps {
  readonly model: OutlineModel;
  readonly field: OutlineField;
  readonly draft: Draft;
  readonly onChange: (draft: Draft) => void;
  /** The record does not exist yet, so a field that is left out gets its default. */
  readonly isNew: boolean;
  /** Told while a value is on its way, as an upload is. */
  readonly onBusy: (isBusy: boolean) => void;
}

/** One value, which may be an item of a list or the argument of a filter. */
export interface TextProps {
  readonly field: OutlineField;
  readonly text: string;
  readonly onChange: (text: string) => void;
  readonly placeholder?: string;
  /** For a control that no `Field` labels. */
  readonly label?: string;
}

/** A control with a label of its own is one of several, and must not take the id that their `Field` hands out. */
export function labelling(label: string | undefined): { 'aria-label'?: string; id?: undefined } {
  return label === undefined ? {} : { 'aria-label': label, id: undefined };
}

/** An empty box can mean four things, and this says which. */
export function placeholderOf({ field, draft, isNew }: Pick<EditorProps, 'field' | 'draft' | 'isNew'>): string {
  if (draft === null) return 'null';
  if (draft !== undefined && canBeEmpty(field)) return 'Empty';
  if (!isNew && draft === undefined && field.writeOnly) return 'Hidden. Type to replace it.';
  return (isNew ? defaultText(field) : undefined) ?? (field.optional && (isNew || draft === '') ? 'null' : '');
}
