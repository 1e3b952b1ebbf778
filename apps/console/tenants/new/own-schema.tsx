import type { EditorView } from '@codemirror/view';
import { useState, type ReactNode } from 'react';
import { Alert, Field } from '../../kit/index.ts';
import { jumpTo } from '../../schema/editor/marks.ts';
import { ProblemList } from '../../schema/editor/problem-list.tsx';
import { SchemaEditor } from '../../schema/editor/schema-editor.tsx';
import { useCheck, type Diagnostic } from '../../schema/editor/use-check.ts';
import styles from './own-schema.module.css';

const PLACEHOLDER = `// Paste your schema.prisma, or write a model:
model Note {
  id   Int    @id @default(autoincrement())
  text String
}`;

export function OwnSchema(props: { readonly source: string; readonly onChange: (source: string) => void }): ReactNode {
  const [view, setView] = useState<EditorView>();
  const check = useCheck(props.source);
  const models = check.outline?.models ?? [];

  const jump = ({ start }: Diagnostic): void => view && jumpTo(view, start);

  return (
    <>
      <Field label="Schema" name="source">
        <div className={styles.frame}>
          <div className={styles.editor}>
            <SchemaEditor
              label="Schema"
              value={props.source}
              onChange={props.onChange}
              diagnostics={props.source ? check.diagnostics : []}
              placeholder={PLACEHOLDER}
              onView={setView}
            />
          </div>
          {props.source && <ProblemList check={check} hint={models.map(({ name }) => name).join(', ')} onJump={jump} />}
        </div>
      </Field>
      {models.length > 0 && models.every(({ rules }) => rules.length === 0) && (
        <Alert>
          This schema has no rules yet, so only service keys can reach its data. You can add rules for your users later.
        </Alert>
      )}
    </>
  );
}
