import { CalendarDays, Clock } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import { IconButton, Input, Select } from '../../kit/index.ts';
import { isJsonField, isNumberField } from '../values/draft.ts';
import { dayOf, momentKind, nowText, onDay } from '../values/moment-text.ts';
import { labelling, type TextProps } from './editor.ts';
import styles from './editors.module.css';

const MOMENT_FORMS = { instant: 'YYYY-MM-DD hh:mm:ss', date: 'YYYY-MM-DD', time: 'hh:mm:ss' };

/** One value on one line. Numbers and times are text boxes, since the browser's own controls round them. */
export function ValueInput(props: TextProps): ReactNode {
  const { field, text, onChange, placeholder, label } = props;
  const choices = field.kind === 'Boolean' ? ['true', 'false'] : field.values;
  if (field.kind === 'DateTime') return <MomentInput {...props} />;
  if (choices) {
    return (
      <Select {...labelling(label)} value={text} onChange={(event) => onChange(event.target.value)}>
        {(text === '' || placeholder) && <option value="">{placeholder || 'Choose…'}</option>}
        {[...new Set([...choices, text])].filter(Boolean).map((choice) => (
          <option key={choice}>{choice}</option>
        ))}
      </Select>
    );
  }
  return (
    <Input
      {...labelling(label)}
      value={text}
      placeholder={placeholder}
      mono={isNumberField(field) || isJsonField(field) || field.kind === 'Bytes' || field.native?.name === 'Uuid'}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}

function MomentInput({ field, text, onChange, placeholder, label }: TextProps): ReactNode {
  const kind = momentKind(field);
  const calendar = useRef<HTMLInputElement>(null);
  return (
    <div className={styles.withButtons}>
      <Input
        {...labelling(label)}
        mono
        value={text}
        placeholder={placeholder || MOMENT_FORMS[kind]}
        onChange={(event) => onChange(event.target.value)}
      />
      {kind !== 'time' && (
        <span className={styles.calendar}>
          <IconButton icon={CalendarDays} label="Pick a day" onClick={() => calendar.current?.showPicker()} />
          <input
            ref={calendar}
            type="date"
            tabIndex={-1}
            aria-hidden
            value={dayOf(text)}
            onChange={({ target }) => onChange(target.value && onDay(kind, text, target.value))}
          />
        </span>
      )}
      <IconButton icon={Clock} label="Now, in UTC" onClick={() => onChange(nowText(kind, new Date()))} />
    </div>
  );
}
