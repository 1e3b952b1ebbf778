import { FolderOpen, Upload, X } from 'lucide-react';
import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import type { Page } from '../../api/index.ts';
import { Button, Combobox, formatBytes, IconButton, Row, Text, useDebounced } from '../../kit/index.ts';
import { useRead } from '../data-access.ts';
import type { EditorProps } from '../editors/editor.ts';
import { withQuery } from '../view/parameters.ts';
import { ChooseFiles, useDrop } from './choose-files.tsx';
import { FileLine } from './file-chip.tsx';
import styles from './files.module.css';
import type { StoredFile } from './stored-file.ts';
import { useUploads } from './uploads.tsx';

export function FileEditor({ model, field, draft, onChange, onBusy }: EditorProps): ReactNode {
  const ids = typeof draft === 'string' ? [draft].filter(Boolean) : (draft ?? []);
  const { maxSize = Infinity, types } = field.file ?? {};
  const add = (id: string): void => onChange(field.list ? [...ids, id] : id);
  const uploads = useUploads([['field', `${model.name}.${field.name}`]], maxSize, ({ id }) => add(id));
  const tell = useEffectEvent(onBusy);
  useEffect(() => {
    if (!uploads.isBusy) return undefined;
    tell(true);
    return () => tell(false);
  }, [uploads.isBusy]);
  const start = (files: File[]): void => uploads.start(field.list ? files : files.slice(0, 1));
  return (
    <div role="group" aria-label={field.name} className={styles.editor} {...useDrop(start)}>
      {ids.map((id, index) => (
        <FileLine key={`${index} ${id}`} id={id}>
          <IconButton
            icon={X}
            size="sm"
            label="Remove the file"
            onClick={() => onChange(field.list ? ids.toSpliced(index, 1) : '')}
          />
        </FileLine>
      ))}
      {uploads.list}
      <Row wrap>
        <ChooseFiles size="sm" icon={Upload} accept={types?.join()} multiple={field.list} onChoose={start}>
          {!field.list && ids.length > 0 ? 'Replace' : 'Upload'}
        </ChooseFiles>
        <StoredFilePicker onPick={add} />
        <Text tone="muted" size="sm">
          {types ? `${types.join(', ')}, up` : 'Up'} to {formatBytes(maxSize)}
        </Text>
      </Row>
    </div>
  );
}

function StoredFilePicker({ onPick }: { readonly onPick: (id: string) => void }): ReactNode {
  const [typed, setTyped] = useState('');
  const search = useDebounced(typed.trim(), 150);
  const found = useRead<Page<StoredFile>>(withQuery('/files', search ? [['search', search]] : []), {
    keepPrevious: true,
  });
  return (
    <Combobox
      label="Stored files"
      value={null}
      loading={found.isFetching}
      onSearch={setTyped}
      onChange={onPick}
      options={
        found.data?.items.map(({ id, name, size }) => ({ value: id, label: name, hint: formatBytes(size) })) ?? []
      }
      trigger={
        <Button size="sm" icon={FolderOpen}>
          Choose stored
        </Button>
      }
    />
  );
}
