import { lazy, Suspense, type ReactNode } from 'react';
import { Skeleton } from '../../kit/index.ts';
import { FileEditor } from '../files/file-editor.tsx';
import { canBeEmpty, isJsonField } from '../values/draft.ts';
import { BytesEditor } from './bytes-editor.tsx';
import { placeholderOf, type EditorProps } from './editor.ts';
import { ListEditor } from './list-editor.tsx';
import { TextEditor } from './text-editor.tsx';
import { ValueInput } from './value-input.tsx';

// CodeMirror is most of the weight of these pages, and most models have no JSON.
const JsonEditor = lazy(async () => ({ default: (await import('./json-editor.tsx')).JsonEditor }));

/** The editor that suits a field's type. */
export function FieldEditor(props: EditorProps): ReactNode {
  const { field, draft, onChange, isNew } = props;
  const placeholder = placeholderOf(props);
  const single = { field, text: typeof draft === 'string' ? draft : '', onChange, placeholder };
  if (field.kind === 'File') return <FileEditor {...props} />;
  if (isJsonField(field)) {
    return (
      <Suspense fallback={<Skeleton height={64} />}>
        <JsonEditor {...single} />
      </Suspense>
    );
  }
  if (field.list) {
    const items = typeof draft === 'object' ? (draft ?? []) : [];
    return <ListEditor field={field} items={items} onChange={onChange} placeholder={draft ? '' : placeholder} />;
  }
  if (field.kind === 'Bytes') return <BytesEditor {...single} />;
  if (canBeEmpty(field)) return <TextEditor {...single} />;
  const isChoice = field.kind === 'Boolean' || field.kind === 'Enum';
  // A choice offers its placeholder as an option, which for a saved record can only be null.
  return <ValueInput {...single} placeholder={isChoice && !isNew && !field.optional ? '' : placeholder} />;
}
