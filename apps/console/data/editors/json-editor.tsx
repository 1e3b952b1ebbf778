import { json } from '@codemirror/lang-json';
import type { ReactNode } from 'react';
import { CodeEditor } from '../../kit/code-editor.tsx';
import type { TextProps } from './editor.ts';

const EXTENSIONS = [json()];

export function JsonEditor({ field, text, onChange, placeholder }: TextProps): ReactNode {
  return (
    <CodeEditor
      label={field.name}
      value={text}
      onChange={onChange}
      placeholder={placeholder}
      extensions={EXTENSIONS}
      minHeight="64px"
      maxHeight="320px"
      plain
    />
  );
}
