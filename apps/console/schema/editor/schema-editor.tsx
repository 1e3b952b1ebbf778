import { autocompletion } from '@codemirror/autocomplete';
import { foldGutter, foldKeymap } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { hoverTooltip, keymap, type EditorView } from '@codemirror/view';
import { useEffect, useState, type ReactNode } from 'react';
import { CodeEditor } from '../../kit/code-editor.tsx';
import type { File } from '../draft/release.ts';
import { ATTRIBUTES } from '../language/attributes.ts';
import { suggest } from '../language/suggest.ts';
import { tokenize } from '../language/tokens.ts';
import { RULE_FUNCTIONS } from '../language/words.ts';
import { completion } from './completion.ts';
import { LANGUAGES } from './languages.ts';
import { markDiagnostics } from './marks.ts';
import styles from './schema-editor.module.css';
import type { Diagnostic } from './use-check.ts';

const DOCS = new Map([
  ...ATTRIBUTES.toReversed().map(({ name, doc }) => [name, doc] as const),
  ...RULE_FUNCTIONS.map(({ label, doc }) => [label, doc] as const),
]);

const docsOnHover = hoverTooltip(({ state }, position) => {
  const line = state.doc.lineAt(position);
  const token = tokenize(line.text).find(({ to }) => line.from + to >= position);
  const doc = token && DOCS.get(token.text);
  if (!token || !doc) return null;
  const dom = Object.assign(document.createElement('div'), { className: styles.doc, textContent: doc });
  return { pos: line.from + token.from, end: line.from + token.to, above: true, create: () => ({ dom }) };
});

const folding = [foldGutter(), keymap.of(foldKeymap)];

const EXTENSIONS: Readonly<Record<File, Extension[]>> = {
  source: [LANGUAGES.source, completion(suggest), docsOnHover, folding],
  functions: [LANGUAGES.functions, autocompletion({ icons: false }), folding],
};

interface SchemaEditorProps {
  readonly label: string;
  readonly value: string;
  readonly onChange?: (value: string) => void;
  readonly file?: File;
  /** Those of the other file are ignored. */
  readonly diagnostics?: readonly Diagnostic[];
  readonly readOnly?: boolean;
  readonly placeholder?: string;
  readonly onView?: (view: EditorView) => void;
}

/** It fills its parent. */
export function SchemaEditor({ file = 'source', diagnostics, onView, ...props }: SchemaEditorProps): ReactNode {
  const [view, setView] = useState<EditorView>();
  useEffect(() => {
    if (view && diagnostics)
      markDiagnostics(
        view,
        diagnostics.filter((each) => each.file === file),
      );
  }, [view, diagnostics, file]);
  useEffect(() => {
    if (view) onView?.(view);
  }, [view, onView]);
  return <CodeEditor {...props} height="100%" extensions={EXTENSIONS[file]} onView={setView} />;
}
