import { Download, Upload } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button, download, formatBytes, Row, Stack, Text, Textarea, toast } from '../../kit/index.ts';
import { ChooseFiles } from '../files/choose-files.tsx';
import { byteLength } from '../values/value-text.ts';
import { labelling, type TextProps } from './editor.ts';

/** As base64, this fills most of a request's body. */
const LOADED_BYTES = 7_000_000;
const EDITED_LENGTH = 100_000;

function base64Of(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

export function BytesEditor({ field, text, onChange, placeholder, label }: TextProps): ReactNode {
  async function load(file: File): Promise<void> {
    if (file.size > LOADED_BYTES) throw new Error(`At most ${formatBytes(LOADED_BYTES)} can be loaded into a field.`);
    onChange(base64Of(new Uint8Array(await file.arrayBuffer())));
  }

  return (
    <Stack gap={2}>
      {text.length <= EDITED_LENGTH && (
        <Textarea
          {...labelling(label)}
          mono
          rows={2}
          spellCheck={false}
          value={text}
          placeholder={placeholder || 'Base64'}
          onChange={({ target }) => onChange(target.value)}
        />
      )}
      <Row gap={2}>
        <ChooseFiles size="sm" icon={Upload} onChoose={([file]) => void (file && load(file).catch(toast.error))}>
          Load a file
        </ChooseFiles>
        {text !== '' && <SaveBytes name={field.name} base64={text} />}
      </Row>
    </Stack>
  );
}

export function SaveBytes({ name, base64 }: { readonly name: string; readonly base64: string }): ReactNode {
  function save(): void {
    try {
      const binary = atob(base64.replaceAll('-', '+').replaceAll('_', '/'));
      download(new Blob([Uint8Array.from(binary, (letter) => letter.charCodeAt(0))]), `${name}.bin`);
    } catch {
      toast.error('This is not base64.');
    }
  }

  return (
    <Row gap={2}>
      <Button size="sm" icon={Download} onClick={save}>
        Download
      </Button>
      <Text tone="muted" size="sm">
        {formatBytes(byteLength(base64))}
      </Text>
    </Row>
  );
}
