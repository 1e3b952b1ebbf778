import { Folder, FolderOpen, Upload } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Page as Listed } from '../../api/index.ts';
import {
  Badge,
  Combobox,
  Empty,
  formatBytes,
  formatNumber,
  Page,
  PageHeader,
  plural,
  SearchInput,
  Select,
  Stack,
  Text,
  TextLink,
  Toolbar,
  useParam,
  useParamHref,
} from '../../kit/index.ts';
import { useData, useRead } from '../data-access.ts';
import { fileFields } from '../models/catalog.ts';
import { PagedItems } from '../paged-items.tsx';
import { usePages, useWritten } from '../use-pages.ts';
import { ViewAsButton } from '../view-as.tsx';
import { withQuery, type Parameter } from '../view/parameters.ts';
import { ChooseFiles, useDrop } from './choose-files.tsx';
import { Thumbnail } from './file-chip.tsx';
import { FilePanel } from './file-panel.tsx';
import styles from './files.module.css';
import type { StoredFile } from './stored-file.ts';
import { useUploads } from './uploads.tsx';

/** A folder or a tag. */
interface Group {
  readonly name: string;
  readonly files: number;
  readonly size: number;
}

const TYPES = [
  ['', 'Any type'],
  ['image/*', 'Images'],
  ['video/*', 'Video'],
  ['audio/*', 'Audio'],
  ['application/pdf', 'PDF'],
  ['text/*', 'Text'],
];

export function FilesPage(): ReactNode {
  const sizes = fileFields(useData().catalog).map(({ field }) => field.file?.maxSize ?? 0);
  if (sizes.length > 0) return <FileBrowser maxSize={Math.max(...sizes)} />;
  return (
    <Page>
      <PageHeader title="Files" />
      <Empty icon={FolderOpen} title="No model has a File field">
        Give one a field of the type File, and its uploads are here.
      </Empty>
    </Page>
  );
}

function FileBrowser({ maxSize }: { readonly maxSize: number }): ReactNode {
  const { canWrite } = useData();
  const [paramHref, written] = [useParamHref(), useWritten()];
  const [folder] = useParam('folder');
  const [[search, setSearch], [tag, setTag], [type, setType]] = [useParam('q'), useParam('tag'), useParam('type')];
  const [opened, setOpened] = useParam('file');
  const given: Parameter[] = [
    ['search', search.trim()],
    ['tags', tag],
    ['type', type],
  ];
  const filters = given.filter(([, value]) => value !== '');
  // A search reaches into the folders below.
  const files = usePages<StoredFile>('/files', [
    [filters.length > 0 ? 'under' : 'folder', folder],
    ...filters,
    ['limit', '40'],
  ]);
  const folders = usePages<Group>('/files/folders', [
    ['under', folder],
    ['limit', '100'],
  ]);
  const tags =
    useRead<Listed<Group>>(
      withQuery('/files/tags', [
        ['under', folder],
        ['limit', '1000'],
      ]),
    ).data?.items ?? [];
  const uploads = useUploads(
    [
      ['folder', folder],
      ['tags', tag],
    ],
    maxSize,
    () => void written.anything(),
  );
  const showsFolders = filters.length === 0 && (folders.items.length > 0 || folders.error !== null);
  const empty = !showsFolders && (
    <Empty icon={FolderOpen} title={filters.length > 0 ? 'No files match' : 'No files here'}>
      {canWrite && filters.length === 0 && 'Drop files here, or upload them in a record’s File field.'}
    </Empty>
  );
  const actions = (
    <>
      <ViewAsButton />
      {canWrite && (
        <ChooseFiles variant="primary" icon={Upload} multiple onChoose={uploads.start}>
          Upload
        </ChooseFiles>
      )}
    </>
  );
  return (
    <Page width="wide">
      <PageHeader
        title="Files"
        description="Whoever may read a record’s File field may read its file. An upload that no record takes is deleted after a day."
        actions={actions}
      />
      <Toolbar>
        <SearchInput label="Search files" value={search} onChange={setSearch} />
        <Select aria-label="Type" value={type} onChange={({ target }) => setType(target.value)}>
          {TYPES.map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </Select>
        <div className={styles.tagPicker}>
          <Combobox
            label="Tag"
            value={tag}
            onChange={setTag}
            options={[
              { value: '', label: 'Any tag' },
              ...tags.map(({ name, files: count }) => ({ value: name, label: name, hint: formatNumber(count) })),
            ]}
          />
        </div>
      </Toolbar>
      <Stack className={styles.browser} {...useDrop(canWrite ? uploads.start : undefined)}>
        <FolderPath folder={folder} />
        {uploads.list}
        {showsFolders && (
          <PagedItems pages={folders} empty={null}>
            <ul aria-label="Folders" className={styles.folders}>
              {folders.items.map(({ name, files: count, size }) => (
                <li key={name}>
                  <Link to={paramHref({ folder: name })} className={styles.line}>
                    <Folder size={20} />
                    <span className={styles.words}>
                      <bdi>{name.split('/').at(-1)}</bdi>
                      <Text tone="muted" size="sm">{`${plural(count, 'file')} · ${formatBytes(size)}`}</Text>
                    </span>
                  </Link>
                </li>
              ))}
            </ul>
          </PagedItems>
        )}
        <PagedItems pages={files} empty={empty}>
          <ul aria-label="Files" className={styles.cards}>
            {files.items.map((file) => (
              <li key={file.id}>
                <Link to={paramHref({ file: file.id })}>
                  <Thumbnail file={file} size="card" />
                  <span className={styles.words}>
                    <bdi>{file.name}</bdi>
                    <span className={styles.facts}>
                      {formatBytes(file.size)}
                      {file.expiresAt && <Badge tone="warning">Unused</Badge>}
                    </span>
                  </span>
                </Link>
              </li>
            ))}
          </ul>
        </PagedItems>
      </Stack>
      {opened && <FilePanel key={opened} id={opened} onClose={() => setOpened(null)} />}
    </Page>
  );
}

function FolderPath({ folder }: { readonly folder: string }): ReactNode {
  const paramHref = useParamHref();
  const parts = folder.split('/').filter(Boolean);
  if (parts.length === 0) return null;
  return (
    <nav aria-label="Folder" className={styles.path}>
      {['All files', ...parts.slice(0, -1)].map((name, depth) => (
        <Fragment key={depth}>
          <TextLink to={paramHref({ folder: parts.slice(0, depth).join('/') })}>{name}</TextLink> /{' '}
        </Fragment>
      ))}
      <strong aria-current="page">{parts.at(-1)}</strong>
    </nav>
  );
}
