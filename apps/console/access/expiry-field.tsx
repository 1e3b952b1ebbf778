import type { ReactNode } from 'react';
import { fieldError } from '../api/index.ts';
import { Field, Input, Select } from '../kit/index.ts';

const DAY_MS = 86_400_000;
const DAYS = [1, 7, 30, 90, 365];

export interface Expiry {
  /** A number of days, `never` or `time`. */
  readonly choice: string;
  /** In the browser's time zone. */
  readonly time: string;
}

export const NEVER: Expiry = { choice: 'never', time: '' };

export function expiresAt({ choice, time }: Expiry): string | null {
  if (choice === 'never') return null;
  const end = new Date(choice === 'time' ? time : Date.now() + Number(choice) * DAY_MS);
  if (Number.isNaN(end.getTime())) throw fieldError('expiresAt', 'Choose a date and a time.');
  return end.toISOString();
}

export function ExpiryField({ value, onChange }: { value: Expiry; onChange: (value: Expiry) => void }): ReactNode {
  return (
    <>
      <Field label="Expires">
        <Select value={value.choice} onChange={({ target }) => onChange({ ...value, choice: target.value })}>
          <option value="never">Never</option>
          {DAYS.map((days) => (
            <option key={days} value={days}>
              {days === 1 ? 'In a day' : `In ${days} days`}
            </option>
          ))}
          <option value="time">At a time…</option>
        </Select>
      </Field>
      {value.choice === 'time' && (
        <Field label="Time of expiry" name="expiresAt" hint="In your time zone.">
          <Input
            type="datetime-local"
            required
            value={value.time}
            onChange={({ target }) => onChange({ ...value, time: target.value })}
          />
        </Field>
      )}
    </>
  );
}
