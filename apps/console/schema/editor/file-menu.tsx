import { Download, FolderOpen, Undo2 } from 'lucide-react';
import { useRef, useState, type ReactNode } from 'react';
import { Confirm, download, formatBytes, Menu, MenuItem, MenuSeparator, toast } from '../../kit/index.ts';
import { FILE_NAMES, normalize, type File as FileKind } from '../draft/release.ts';
import type { Draft } from '../draft/use-draft.ts';

/** Room for the largest schema in UTF-16. */
const FILE_BYTES = 4_000_000;

async function readText(file: File): Promise<string> {
  if (file.size > FILE_BYTES) throw new Error(`${file.name} is larger than ${formatBytes(FILE_BYTES)}.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding =
    bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : bytes[0] === 0xfe || bytes[0] === 0 ? 'utf-16be' : 'utf-8';
  try {
    return normalize(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch (cause) {
    throw new Error(`${file.name} is not UTF-8 or UTF-16 text.`, { cause });
  }
}

interface FileMenuProps {
  readonly draft: Draft;
  readonly file: FileKind;
  readonly readOnly: boolean;
  readonly onOpened: (file: FileKind) => void;
}

export function FileMenu({ draft, file, readOnly, onOpened }: FileMenuProps): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const [discarding, setDiscarding] = useState(false);

  /** Several schema files are one schema, as a folder is for the CLI. */
  const open = async (chosen: readonly File[]): Promise<void> => {
    const modules = chosen.filter(({ name }) => /\.[cm]?[jt]s$/.test(name));
    const schemas = chosen.filter((each) => !modules.includes(each));
    if (modules.length > 1) throw new Error('The functions are one module. Choose one TypeScript file.');
    const read = async (files: readonly File[]): Promise<string> => (await Promise.all(files.map(readText))).join('\n');
    const [source, functions] = await Promise.all([read(schemas), read(modules)]);
    draft.edit({ ...(schemas.length > 0 && { source }), ...(modules.length > 0 && { functions }) });
    onOpened(schemas.length > 0 ? 'source' : 'functions');
  };

  const { texts, live, changed, liveVersion } = draft;
  return (
    <>
      <Menu label="File actions">
        {!readOnly && (
          <MenuItem icon={FolderOpen} onSelect={() => input.current?.click()}>
            Open files…
          </MenuItem>
        )}
        <MenuItem icon={Download} onSelect={() => download((readOnly ? live : texts)[file], FILE_NAMES[file])}>
          Download {FILE_NAMES[file]}
        </MenuItem>
        {!readOnly && changed.length > 0 && (
          <>
            <MenuSeparator />
            <MenuItem icon={Undo2} danger onSelect={() => setDiscarding(true)}>
              Discard draft
            </MenuItem>
          </>
        )}
      </Menu>
      <input
        ref={input}
        type="file"
        hidden
        multiple
        accept=".terrace,.prisma,.ts,.js"
        onChange={({ target }) => {
          const chosen = [...(target.files ?? [])];
          target.value = '';
          if (chosen.length > 0) open(chosen).catch(toast.error);
        }}
      />
      {discarding && (
        <Confirm
          title="Discard your draft?"
          confirm="Discard draft"
          danger
          onClose={() => setDiscarding(false)}
          action={async () => draft.discard()}
        >
          The editor goes back to {liveVersion > 0 ? `version ${liveVersion}` : 'an empty schema'}, and your edits are
          lost.
        </Confirm>
      )}
    </>
  );
}
