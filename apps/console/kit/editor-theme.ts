import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { cspNonce } from './nonce.ts';

const colours = HighlightStyle.define([
  { tag: [tags.keyword, tags.bool, tags.null, tags.atom], color: 'var(--syntax-keyword)' },
  { tag: [tags.typeName, tags.className, tags.namespace], color: 'var(--syntax-type)' },
  { tag: [tags.string, tags.regexp], color: 'var(--syntax-string)' },
  { tag: tags.number, color: 'var(--syntax-number)' },
  {
    tag: [tags.attributeName, tags.meta, tags.function(tags.variableName), tags.function(tags.propertyName)],
    color: 'var(--syntax-attribute)',
  },
  { tag: tags.comment, color: 'var(--syntax-comment)' },
  { tag: [tags.operator, tags.punctuation], color: 'var(--text-muted)' },
  { tag: tags.invalid, color: 'var(--danger)' },
]);

/** The linter draws its marks with data: URLs, which the content security policy refuses. */
const marks = Object.entries({ error: 'danger', warning: 'warning', info: 'info', hint: 'info' }).flatMap(
  ([severity, tone]): [string, Record<string, string>][] => [
    [`.cm-lintRange-${severity}`, { backgroundImage: 'none', textDecoration: `underline wavy var(--${tone}) 1px` }],
    [`.cm-lint-marker-${severity}`, { content: 'normal', background: `var(--${tone})` }],
    [`.cm-diagnostic-${severity}`, { borderLeft: `3px solid var(--${tone})` }],
  ],
);

const chrome = EditorView.theme({
  ...Object.fromEntries(marks),
  '&': { color: 'var(--text)', backgroundColor: 'var(--surface)', fontSize: 'var(--text-sm)' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--font-mono)', fontVariantLigatures: 'none', lineHeight: '1.65' },
  '.cm-content': { padding: '8px 0', caretColor: 'var(--text)' },
  '.cm-line': { padding: '0 12px 0 10px' },
  '.cm-cursor, .cm-dropCursor': { borderLeftColor: 'var(--text)' },
  '.cm-placeholder': { color: 'var(--text-muted)' },
  '.cm-gutters': { border: 'none', backgroundColor: 'var(--surface)', color: 'var(--syntax-comment)' },
  '.cm-lineNumbers .cm-gutterElement': { minWidth: '36px', padding: '0 4px 0 12px' },
  '.cm-activeLine, .cm-activeLineGutter': { backgroundColor: 'transparent' },
  '&.cm-focused .cm-activeLine': { backgroundColor: 'color-mix(in srgb, var(--text) 4%, transparent)' },
  '&.cm-focused .cm-activeLineGutter': { color: 'var(--text)' },
  '&.cm-focused .cm-matchingBracket, .cm-selectionMatch': { backgroundColor: 'var(--selection)' },
  '.cm-searchMatch': { backgroundColor: 'var(--warning-soft)', outline: '1px solid var(--warning)' },
  '.cm-lintRange': { paddingBottom: '0', textUnderlineOffset: '3px', textDecorationSkipInk: 'none' },
  '.cm-lint-marker': { width: '7px', height: '7px', margin: '5px 2px', borderRadius: '50%' },
  '.cm-diagnostic': { maxWidth: '480px', padding: '6px 10px', fontFamily: 'var(--font-sans)' },
  '.cm-tooltip': {
    border: '1px solid var(--border-strong)',
    borderRadius: 'var(--radius)',
    backgroundColor: 'var(--surface-raised)',
    boxShadow: 'var(--shadow-lg)',
  },
  '.cm-tooltip.cm-tooltip-autocomplete > ul': { padding: '4px', fontFamily: 'var(--font-mono)' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li': { padding: '3px 8px', borderRadius: 'var(--radius-sm)' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]': {
    backgroundColor: 'var(--accent-soft)',
    color: 'var(--text)',
  },
  '.cm-completionDetail': { color: 'var(--text-muted)', fontStyle: 'normal' },
  '.cm-completionMatchedText': { color: 'var(--accent-text)', textDecoration: 'none' },
  '.cm-panels': { backgroundColor: 'var(--surface-sunken)', color: 'var(--text)', zIndex: '1' },
  '.cm-panels.cm-panels-top, .cm-panels.cm-panels-bottom': { borderColor: 'var(--border)' },
  '.cm-textfield, .cm-button': {
    border: '1px solid var(--border-strong)',
    borderRadius: 'var(--radius-sm)',
    background: 'var(--surface)',
    fontSize: 'var(--text-xs)',
  },
});

/** Its colours are the page's tokens, so it follows the theme by itself. */
export const editorTheme: Extension = [chrome, syntaxHighlighting(colours), EditorView.cspNonce.of(cspNonce())];
