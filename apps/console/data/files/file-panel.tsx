import { Download, Trash2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { OutlineField, OutlineModel } from '#codegen';
import { mergePatch, path, type Page } from '../../api/index.ts';
import {
  Alert,
  Button,
  Code,
  Confirm,
  Details,
  Empty,
  Field,
  Form,
  FormActions,
  formatBytes,
  Input,
  Loaded,
  Sheet,
  Spacer,
  Stack,
  Submit,
  TagInput,
  Text,
  TextLink,
  Time,
  useForm,
} from '../../kit/index.ts';
import { useData, useRead } from '../data-access.ts';
import { fileFields } from '../models/catalog.ts';
import { describe, describingParameters } from '../models/label.ts';
import { collectionPath, idOf } from '../models/record-id.ts';
import { recordPath } from '../paths.ts';
import { useWritten } from '../use-pages.ts';
import type { Values } from '../values/value-text.ts';
import { withQuery } from '../view/parameters.ts';
import { Thumbnail } from './file-chip.tsx';
import styles from './files.module.css';
import { isImage, useDownloadFile, useFile, type StoredFile } from './stored-file.ts';

const SHOWN_HOLDERS = 5;

export function FilePanel({ id, onClose }: { readonly id: string; readonly onClose: () => void }): ReactNode {
  const { client, canWrite } = useData();
  const [query, download, written] = [useFile(id), useDownloadFile(), useWritten()];
  const [isDeleting, setDeleting] = useState(false);
  const footer = query.data && (
    <>
      {canWrite && (
        <Button icon={Trash2} onClick={() => setDeleting(true)}>
          Delete
        </Button>
      )}
      <Spacer />
      <Button icon={Download} onClick={() => download(id)}>
        Download
      </Button>
    </>
  );

  async function remove(): Promise<void> {
    await client.delete(path`/files/${id}`);
    onClose();
    await written.anything();
  }

  return (
    <Sheet size="md" title={query.data?.name ?? 'File'} footer={footer} onClose={onClose}>
      <Loaded query={query}>
        {(file) => (file ? <FileFacts file={file} /> : <Empty title="There is no such file" />)}
      </Loaded>
      {isDeleting && (
        <Confirm
          title="Delete this file?"
          confirm="Delete"
          danger
          success="File deleted"
          action={remove}
          onClose={() => setDeleting(false)}
        >
          This cannot be undone. A file that a record holds has to be taken out of the record first.
        </Confirm>
      )}
    </Sheet>
  );
}

function FileFacts({ file }: { readonly file: StoredFile }): ReactNode {
  const { catalog, canWrite } = useData();
  const holders = (
    <div className={styles.holders}>
      {fileFields(catalog).map(({ model, field }) => (
        <Holders key={`${model.name}.${field.name}`} {...{ model, field }} id={file.id} />
      ))}
    </div>
  );
  return (
    <>
      {isImage(file) && <Thumbnail file={file} size="large" />}
      {file.expiresAt && (
        <Alert tone="warning">
          No record holds this file. It will be deleted <Time value={file.expiresAt} />.
        </Alert>
      )}
      <Details
        items={[
          ['Type', file.type],
          ['Size', formatBytes(file.size)],
          ['Uploaded', <Time key="time" value={file.createdAt} absolute />],
          !canWrite && ['Folder', file.folder || undefined],
          !canWrite && ['Tags', file.tags.join(', ') || undefined],
          ['Held by', holders],
          ['Id', <Code key="id">{file.id}</Code>],
          ['SHA-256', <Code key="hash">{file.sha256}</Code>],
        ]}
      />
      {canWrite && <Labels file={file} />}
    </>
  );
}

function Holders({ model, field, id }: { model: OutlineModel; field: OutlineField; id: string }): ReactNode {
  const { catalog, href } = useData();
  const holding = withQuery(collectionPath(model), [
    [`${field.name}__${field.list ? 'has' : 'eq'}`, id],
    ...describingParameters(catalog, model),
    ['limit', String(SHOWN_HOLDERS)],
  ]);
  const { data } = useRead<Page<Values>>(holding, { enabled: !field.writeOnly });
  if (!data?.items.length) return null;
  return (
    <Stack gap={1}>
      {data.items.map((record) => (
        <span key={idOf(model, record)}>
          <TextLink to={href(recordPath(model.name, idOf(model, record)))}>{describe(catalog, model, record)}</TextLink>{' '}
          <Text tone="muted" size="sm">{`${model.name}.${field.name}`}</Text>
        </span>
      ))}
      {data.nextCursor && <Text tone="muted">and more</Text>}
    </Stack>
  );
}

function Labels({ file }: { readonly file: StoredFile }): ReactNode {
  const { client } = useData();
  const written = useWritten();
  const [labels, setLabels] = useState({ name: file.name, folder: file.folder, tags: file.tags });
  const [saved, setSaved] = useState(labels);
  const form = useForm(() => client.patch(path`/files/${file.id}`, mergePatch(saved, labels)), {
    success: 'File saved',
    onSuccess: () => {
      setSaved(labels);
      return written.anything();
    },
  });
  return (
    <Form form={form}>
      <Field label="Name" name="name">
        <Input value={labels.name} onChange={({ target }) => setLabels({ ...labels, name: target.value })} />
      </Field>
      <Field label="Folder" name="folder" hint="Such as invoices/2026. A folder exists while a file is in it.">
        <Input value={labels.folder} onChange={({ target }) => setLabels({ ...labels, folder: target.value })} />
      </Field>
      <Field label="Tags" name="tags">
        <TagInput value={labels.tags} onChange={(tags) => setLabels({ ...labels, tags })} />
      </Field>
      <FormActions>
        <Submit>Save</Submit>
      </FormActions>
    </Form>
  );
}
