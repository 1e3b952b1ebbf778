import { unifiedMergeView } from '@codemirror/merge';
import { EditorView } from '@codemirror/view';
import { useMemo, type ReactNode } from 'react';
import { CodeEditor } from '../../kit/code-editor.tsx';
import { Stack, Text } from '../../kit/index.ts';
import { changedFiles, FILE_NAMES, type File, type Texts } from '../draft/release.ts';
import { LANGUAGES } from '../editor/languages.ts';
import styles from './plan.module.css';

/** Past this the comparison marks whole stretches as changed, so that two unrelated files do not hang the page. */
const DIFF_MS = 500;

const theme = EditorView.theme({
  '&.cm-merge-b .cm-changedLine': { background: 'var(--success-soft)' },
  '&.cm-editor .cm-deletedChunk': { paddingLeft: '10px', background: 'var(--danger-soft)' },
  '&.cm-merge-b .cm-changedLineGutter': { background: 'var(--success)' },
  '& .cm-deletedLineGutter': { background: 'var(--danger)' },
  '&.cm-editor .cm-collapsedLines': { background: 'var(--surface-sunken)', color: 'var(--text-muted)' },
  '&.cm-editor .cm-collapsedLines::before, &.cm-editor .cm-collapsedLines::after': { content: 'none' },
});

/** The folds are worked out once: give it another key for other texts. */
export function SourceDiff({ before, after }: { readonly before: Texts; readonly after: Texts }): ReactNode {
  const files = changedFiles(before, after);
  if (files.length === 0) return <Text tone="muted">The source is the same.</Text>;
  return (
    <Stack gap={3}>
      {files.map((file) => (
        <SourceView key={file} file={file} text={after[file]} before={before[file]} />
      ))}
    </Stack>
  );
}

interface SourceViewProps {
  readonly file: File;
  readonly text: string;
  /** Marks what changed since this text, and folds the rest. */
  readonly before?: string;
}

export function SourceView({ file, text, before }: SourceViewProps): ReactNode {
  const extensions = useMemo(() => {
    const options = {
      mergeControls: false,
      highlightChanges: false,
      collapseUnchanged: { margin: 3, minSize: 6 },
      diffConfig: { scanLimit: Infinity, timeout: DIFF_MS },
    };
    const diff = before === undefined ? [] : [unifiedMergeView({ ...options, original: before }), theme];
    return [LANGUAGES[file], EditorView.lineWrapping, diff];
  }, [file, before]);
  const label = before === undefined ? FILE_NAMES[file] : `Changes to ${FILE_NAMES[file]}`;
  return (
    <div className={styles.file}>
      <div className={styles.fileName}>{FILE_NAMES[file]}</div>
      <CodeEditor label={label} value={text} readOnly extensions={extensions} maxHeight="70vh" />
    </div>
  );
}
