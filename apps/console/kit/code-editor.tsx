import { closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, indentOnInput } from '@codemirror/language';
import { search, searchKeymap } from '@codemirror/search';
import { Annotation, Compartment, EditorState, type Extension, type Transaction } from '@codemirror/state';
import {
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  keymap,
  lineNumbers,
  placeholder as placeholderText,
} from '@codemirror/view';
import { useEffect, useEffectEvent, useLayoutEffect, useRef, type ReactNode } from 'react';
import styles from './code-editor.module.css';
import { cx } from './cx.ts';
import { editorTheme } from './editor-theme.ts';
import { useControlProps } from './field.tsx';

const fromProps = Annotation.define<boolean>();
const configurable = new Compartment();

/** Left to itself, Chrome gives text that replaces a selection an inline style, which the content security policy refuses. */
const typeOverSelection = EditorView.domEventHandlers({
  beforeinput(event, view) {
    const { state } = view;
    const text = event.data;
    const selected = getSelection();
    if (event.inputType !== 'insertText' || text === null || state.readOnly || selected?.type !== 'Range') return false;
    // The editor hears of a selection a moment after the browser has made it.
    const range = selected.getRangeAt(0);
    const { main } = state.selection;
    const from = main.empty ? view.posAtDOM(range.startContainer, range.startOffset) : main.from;
    const to = main.empty ? view.posAtDOM(range.endContainer, range.endOffset) : main.to;
    const insert = state.toText(text);
    const replacement = (): Transaction =>
      state.update({
        changes: { from, to, insert },
        selection: { anchor: from + insert.length },
        userEvent: 'input.type',
        scrollIntoView: true,
      });
    const handlers = state.facet(EditorView.inputHandler);
    if (!handlers.some((handle) => handle(view, from, to, text, replacement))) view.dispatch(replacement());
    return true;
  },
});

// Tab is left to move the focus.
const BASICS = [
  editorTheme,
  typeOverSelection,
  history(),
  indentOnInput(),
  bracketMatching(),
  closeBrackets(),
  keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
];
const GUTTERS_AND_SEARCH = [
  lineNumbers(),
  highlightActiveLine(),
  highlightActiveLineGutter(),
  search({ top: true }),
  keymap.of(searchKeymap),
];

interface CodeEditorProps {
  readonly label: string;
  readonly value: string;
  readonly onChange?: (value: string) => void;
  /** A new value reconfigures the editor, so keep it stable. */
  readonly extensions?: Extension;
  readonly readOnly?: boolean;
  /** At `100%` it fills its parent, and has no frame. */
  readonly height?: string;
  readonly minHeight?: string;
  readonly maxHeight?: string;
  readonly placeholder?: string;
  /** No gutters. */
  readonly plain?: boolean;
  readonly onView?: (view: EditorView) => void;
}

export function CodeEditor(props: CodeEditorProps): ReactNode {
  const { label, value, extensions, readOnly = false, height, minHeight, maxHeight, placeholder, plain } = props;
  const { 'aria-invalid': invalid = false, 'aria-describedby': describedBy } = useControlProps();
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);

  /** The editor's text. What was just typed comes back as `value`, and need not be split into lines again. */
  const held = useRef(value);
  const changed = useEffectEvent((text: string) => {
    held.current = text;
    props.onChange?.(text);
  });
  const create = useEffectEvent((element: HTMLElement) => {
    const listener = EditorView.updateListener.of(({ docChanged, transactions, state }) => {
      if (docChanged && !transactions.some((change) => change.annotation(fromProps))) changed(state.doc.toString());
    });
    return new EditorView({ parent: element, doc: value, extensions: [configurable.of([]), BASICS, listener] });
  });
  const announce = useEffectEvent(() => view.current && props.onView?.(view.current));

  useLayoutEffect(() => {
    const editor = parent.current && create(parent.current);
    view.current = editor;
    return () => editor?.destroy();
  }, []);

  useLayoutEffect(() => {
    const attributes = { 'aria-label': label, 'aria-invalid': String(invalid), tabindex: '0' };
    const configuration = [
      plain ? [] : GUTTERS_AND_SEARCH,
      extensions ?? [],
      placeholder ? placeholderText(placeholder) : [],
      EditorState.readOnly.of(readOnly),
      EditorView.contentAttributes.of({ ...attributes, ...(describedBy && { 'aria-describedby': describedBy }) }),
    ];
    view.current?.dispatch({ effects: configurable.reconfigure(configuration) });
  }, [label, invalid, describedBy, plain, extensions, placeholder, readOnly]);

  useLayoutEffect(() => {
    const editor = view.current;
    if (!editor || value === held.current) return;
    held.current = value;
    const insert = editor.state.toText(value);
    if (editor.state.doc.eq(insert)) return;
    editor.dispatch({
      changes: { from: 0, to: editor.state.doc.length, insert },
      selection: { anchor: Math.min(editor.state.selection.main.head, insert.length) },
      annotations: fromProps.of(true),
    });
  }, [value]);

  useEffect(() => void announce(), []);

  return (
    <div
      ref={parent}
      className={cx(styles.editor, height !== '100%' && styles.framed)}
      style={{ height, minHeight, maxHeight }}
    />
  );
}
