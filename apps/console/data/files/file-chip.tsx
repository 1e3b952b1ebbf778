import { Download, File, FileText, Image } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { cx, formatBytes, IconButton, Text } from '../../kit/index.ts';
import { useIsSlow } from '../use-is-slow.ts';
import styles from './files.module.css';
import { isImage, useDownloadFile, useFile, useThumbnailUrl, type StoredFile } from './stored-file.ts';

/** The server keeps 16 sizes of a file, and they are the tenant's too. So there are two, whatever is drawn. */
const SIDES = { tiny: 96, small: 96, card: 640, large: 640 };

interface ThumbnailProps {
  readonly file: StoredFile | null | undefined;
  readonly size: keyof typeof SIDES;
}

export function Thumbnail({ file, size }: ThumbnailProps): ReactNode {
  const isWanted = useIsSlow() && !!file && isImage(file);
  const url = useThumbnailUrl(file?.id ?? '', SIDES[size], isWanted);
  const [broken, setBroken] = useState<string>();
  const Icon = file?.type.startsWith('image/') ? Image : /^text\/|pdf|json/.test(file?.type ?? '') ? FileText : File;
  return (
    <span className={cx(styles.thumbnail, styles[size])}>
      {url && url !== broken ? <img src={url} alt="" loading="lazy" onError={() => setBroken(url)} /> : <Icon />}
    </span>
  );
}

export function FileChip({ id }: { readonly id: string }): ReactNode {
  const { data: file, isPending } = useFile(id);
  return (
    <span className={styles.chip}>
      <Thumbnail file={file} size="tiny" />
      <bdi>{isPending ? '' : (file?.name ?? id)}</bdi>
    </span>
  );
}

/** `children` are further buttons. */
export function FileLine({ id, children }: { readonly id: string; readonly children?: ReactNode }): ReactNode {
  const { data: file, isPending, error } = useFile(id);
  const download = useDownloadFile();
  return (
    <div className={styles.line}>
      <Thumbnail file={file} size="small" />
      <div className={styles.words}>
        <bdi>{isPending ? 'Loading…' : (file?.name ?? id)}</bdi>
        <Text tone="muted" size="sm" truncate>
          {file
            ? `${file.type} · ${formatBytes(file.size)}`
            : !isPending && (error?.message ?? 'There is no such file.')}
        </Text>
      </div>
      {file && <IconButton icon={Download} size="sm" label={`Download ${file.name}`} onClick={() => download(id)} />}
      {children}
    </div>
  );
}
