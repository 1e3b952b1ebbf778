import {
  acceptCompletion,
  autocompletion,
  snippet,
  startCompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import { Prec, type Extension } from '@codemirror/state';
import { keymap } from '@codemirror/view';
import type { Suggestions } from '../language/suggest-expression.ts';
import type { Suggestion } from '../language/words.ts';

/** After these the list opens unasked. After a space it would turn the next Enter into a choice. */
const OPENS_AFTER = /[\p{L}\d_@.(["']$/u;

export function completion(suggest: (text: string, position: number) => Suggestions | undefined): Extension {
  const source = ({ state, pos, explicit }: CompletionContext): CompletionResult | null => {
    if (!explicit && !OPENS_AFTER.test(state.sliceDoc(Math.max(0, pos - 1), pos))) return null;
    const found = suggest(state.doc.toString(), pos);
    if (!found) return null;
    const isAttribute = state.sliceDoc(found.from, found.from + 1) === '@';
    const validFor = isAttribute ? /^@@?[\w.]*$/ : /^[\p{L}\d_]*$/u;
    return { from: found.from, options: found.options.map(toCompletion), validFor };
  };
  return [
    autocompletion({ override: [source], icons: false }),
    Prec.high(keymap.of([{ key: 'Tab', run: acceptCompletion }])),
  ];
}

function toCompletion({ label, kind, detail, doc, template }: Suggestion, sortRank: number): Completion {
  const completion = { label, type: kind, detail, info: doc, sortText: String(sortRank).padStart(5, '0') };
  if (template === undefined) return completion;
  const insert = snippet(template);
  return {
    ...completion,
    apply: (view, chosen, from, to) => {
      insert(view, chosen, from, to);
      if (/^[^$]*(\$\{\}|: $)/.test(template)) startCompletion(view);
    },
  };
}
