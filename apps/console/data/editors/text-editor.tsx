import { WrapText } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { OutlineField } from '#codegen';
import { IconButton, Input, Textarea } from '../../kit/index.ts';
import { withLineEndsOf } from '../values/draft.ts';
import { labelling, type TextProps } from './editor.ts';
import styles from './editors.module.css';

const LINE_LENGTH = 80;
const PROSE = /(body|content|description|notes?|message|summary|bio|comment)$/i;

function isProse({ name, native }: OutlineField): boolean {
  return native ? native.name === 'Text' || native.name === 'Xml' : PROSE.test(name);
}

function takeFocus(area: HTMLTextAreaElement | null): void {
  area?.focus();
  area?.setSelectionRange(area.value.length, area.value.length);
}

/** A box of one line would silently drop line ends, so text that has any is never put into one. */
export function TextEditor({ field, text, onChange, placeholder, label }: TextProps): ReactNode {
  const [original] = useState(text);
  const [size, setSize] = useState<'line' | 'area' | 'grown'>(
    isProse(field) || text.length > LINE_LENGTH ? 'area' : 'line',
  );
  if (size === 'line' && /[\r\n]/.test(text)) setSize('area');
  const shared = { ...labelling(label), value: text, placeholder };
  if (size !== 'line') {
    return (
      <Textarea
        {...shared}
        className={styles.prose}
        ref={size === 'grown' ? takeFocus : undefined}
        mono={field.native?.name === 'Xml'}
        onChange={({ target }) => onChange(withLineEndsOf(original, target.value))}
      />
    );
  }
  return (
    <div className={styles.withInnerButton}>
      <Input
        {...shared}
        onChange={({ target }) => onChange(target.value)}
        onPaste={(event) => {
          const pasted = event.clipboardData.getData('text/plain');
          if (!/[\r\n]/.test(pasted)) return;
          event.preventDefault();
          const { selectionStart, selectionEnd } = event.currentTarget;
          onChange(text.slice(0, selectionStart ?? 0) + pasted + text.slice(selectionEnd ?? 0));
          setSize('grown');
        }}
      />
      <IconButton icon={WrapText} size="sm" label="Write several lines" onClick={() => setSize('grown')} />
    </div>
  );
}
