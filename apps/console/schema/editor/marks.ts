import { setDiagnostics } from '@codemirror/lint';
import type { Text } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import type { Diagnostic, Position } from './use-check.ts';

function offsetOf(text: Text, { line, column }: Position): number {
  const { from, to } = text.line(Math.max(1, Math.min(line, text.lines)));
  return Math.min(from + column - 1, to);
}

export function markDiagnostics(view: EditorView, diagnostics: readonly Diagnostic[]): void {
  const { doc } = view.state;
  const marks = diagnostics.map(({ severity, message, start, end }) => {
    const from = offsetOf(doc, start);
    return { severity, message, from, to: Math.max(from, offsetOf(doc, end)) };
  });
  view.dispatch(setDiagnostics(view.state, marks));
}

export function jumpTo(view: EditorView, place: Position | number): void {
  const { doc } = view.state;
  const anchor = typeof place === 'number' ? Math.min(place, doc.length) : offsetOf(doc, place);
  view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: 'start', yMargin: 80 }) });
  view.focus();
}
