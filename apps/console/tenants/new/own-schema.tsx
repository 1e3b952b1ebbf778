import type { ReactNode } from 'react';
import { CodeEditor } from '../../kit/code-editor.tsx';
import { Field } from '../../kit/index.ts';

export function OwnSchema(props: { readonly source: string; readonly onChange: (source: string) => void }): ReactNode {
  return (
    <Field label="Schema" name="source">
      <CodeEditor label="Schema" height="300px" value={props.source} onChange={props.onChange} />
    </Field>
  );
}
