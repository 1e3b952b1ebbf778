import type { EditorView } from '@codemirror/view';
import { ArrowRight, WandSparkles } from 'lucide-react';
import { useCallback, useEffect, useState, type KeyboardEvent, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { control, useAction } from '../../api/index.ts';
import {
  Alert,
  Badge,
  Button,
  Kbd,
  LinkButton,
  Segmented,
  Spacer,
  useDebounced,
  useParam,
  useSetParams,
  useUnsavedGuard,
} from '../../kit/index.ts';
import { FILE_NAMES, FILES, type File } from '../draft/release.ts';
import type { Draft } from '../draft/use-draft.ts';
import { FileMenu } from './file-menu.tsx';
import { jumpTo } from './marks.ts';
import { OutlineList } from './outline-list.tsx';
import { ProblemList } from './problem-list.tsx';
import { SchemaEditor } from './schema-editor.tsx';
import { useCheck } from './use-check.ts';
import styles from './workbench.module.css';

const OUTLINE_DELAY_MS = 300;

const PLACEHOLDERS = {
  source: 'Type "model" to begin, or paste a Prisma schema.',
  functions:
    'Export the body of each procedure and job that the schema declares, as in\n\nexport async function placeOrder(ctx, args) {}',
};

interface WorkbenchProps {
  readonly title: string;
  readonly draft: Draft;
  readonly readOnly: boolean;
  readonly notices: ReactNode;
  readonly review: { readonly label: string; readonly to: string };
}

/** The editor of a schema and its functions, for a tenant or a fleet. `?file=` and `?at=line:column` open it at a place. */
export function Workbench({ title, draft, readOnly, notices, review }: WorkbenchProps): ReactNode {
  const navigate = useNavigate();
  const setParams = useSetParams();
  const file: File = useParam('file')[0] === 'functions' ? 'functions' : 'source';
  const [at] = useParam('at');
  const show = (next: File, place?: string): void =>
    setParams({ file: next === 'source' ? null : next, at: place ?? null });
  const texts = readOnly ? draft.live : draft.texts;
  const isDraft = !readOnly && draft.changed.length > 0;
  const check = useCheck(texts.source, texts.functions);
  const settled = {
    source: useDebounced(texts.source, OUTLINE_DELAY_MS),
    functions: useDebounced(texts.functions, OUTLINE_DELAY_MS),
  };

  const [sourceView, setSourceView] = useState<EditorView>();
  const [functionsView, setFunctionsView] = useState<EditorView>();
  const view = file === 'source' ? sourceView : functionsView;
  const jump = useCallback((offset: number) => view && jumpTo(view, offset), [view]);
  useEffect(() => {
    const [, line, column = '1'] = /^(\d+)(?::(\d+))?$/.exec(at) ?? [];
    if (view && line) jumpTo(view, { line: Number(line), column: Math.max(1, Number(column)) });
  }, [view, at]);

  const format = useAction(async () => {
    const { source } = await control.post<{ source: string }>('/format', { source: texts.source });
    // What was typed while the server answered counts for more than the layout.
    if (sourceView?.state.doc.toString() !== texts.source) return;
    const { number } = sourceView.state.doc.lineAt(sourceView.state.selection.main.head);
    const changes = sourceView.state.changes({ from: 0, to: texts.source.length, insert: source });
    const doc = changes.apply(sourceView.state.doc);
    sourceView.dispatch({
      changes,
      selection: { anchor: doc.line(Math.min(number, doc.lines)).to },
      scrollIntoView: true,
    });
  });

  const onKeyDown = (event: KeyboardEvent): void => {
    if (readOnly) return;
    if (event.code === 'KeyF' && event.shiftKey && event.altKey && file === 'source') format.mutate();
    else if (event.key === 's' && (event.ctrlKey || event.metaKey)) void navigate(review.to);
    else return;
    event.preventDefault();
  };

  return (
    <div role="presentation" className={styles.workbench} onKeyDown={onKeyDown}>
      {useUnsavedGuard(draft.unsaved)}
      <div className={styles.bar}>
        <h1 className={styles.title}>{title}</h1>
        {isDraft ? (
          <Badge tone="warning">Draft</Badge>
        ) : (
          <Badge>{draft.liveVersion > 0 ? `Version ${draft.liveVersion}` : 'Not deployed'}</Badge>
        )}
        <Segmented
          label="File"
          value={file}
          onChange={show}
          options={FILES.map((value) => ({ value, label: FILE_NAMES[value] }))}
        />
        <Spacer />
        {!readOnly && file === 'source' && (
          <Button
            variant="ghost"
            icon={WandSparkles}
            title="Shift+Alt+F"
            loading={format.isPending}
            onClick={() => format.mutate()}
          >
            Format
          </Button>
        )}
        <FileMenu draft={draft} file={file} readOnly={readOnly} onOpened={show} />
        {!readOnly && (
          <LinkButton variant={isDraft ? 'primary' : 'secondary'} icon={ArrowRight} to={review.to}>
            {review.label}
          </LinkButton>
        )}
      </div>
      <div className={styles.notices}>
        {notices}
        {draft.unsaved && (
          <Alert tone="warning" title="This browser has no room to keep your draft">
            It is lost if you close or reload the page. Download it, or deploy it.
          </Alert>
        )}
      </div>
      <div className={styles.body}>
        <div className={styles.main}>
          {/* Both stay mounted, so that each keeps its place and its undo history. */}
          {FILES.map((each) => (
            <div key={each} className={styles.editor} hidden={each !== file}>
              <SchemaEditor
                label={FILE_NAMES[each]}
                file={each}
                value={texts[each]}
                onChange={(text) => draft.edit({ [each]: text })}
                diagnostics={check.diagnostics}
                readOnly={readOnly}
                placeholder={readOnly ? 'Empty' : PLACEHOLDERS[each]}
                onView={each === 'source' ? setSourceView : setFunctionsView}
              />
            </div>
          ))}
          <ProblemList
            check={check}
            hint={
              readOnly ? (
                'Read-only'
              ) : (
                <>
                  <Kbd>Ctrl</Kbd> <Kbd>Space</Kbd> to complete
                </>
              )
            }
            onJump={({ file: its, start }) => {
              if (its === file && view) jumpTo(view, start);
              else show(its, `${start.line}:${start.column}`);
            }}
          />
        </div>
        <OutlineList file={file} text={settled[file]} onJump={jump} />
      </div>
    </div>
  );
}
