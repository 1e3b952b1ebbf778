import { useState, type ReactNode } from 'react';
import { fieldError } from '../../api/index.ts';
import { Field, formatNumber, Grid, Input, PlainSelect, TagInput } from '../../kit/index.ts';
import { readWaves, waveCounts } from './waves.ts';

interface Settings<Values> {
  /** Throws the error of a field that cannot be read. */
  readonly read: () => Values;
  readonly fields: ReactNode;
}

interface Speed {
  readonly concurrency: number;
  readonly maxFailures: number;
}

const CONCURRENCIES = ['1', '2', '3', '4', '5', '6', '7', '8'];

export function useSpeed(initial: Speed = { concurrency: 4, maxFailures: 0 }): Settings<Speed> {
  const [concurrency, setConcurrency] = useState(String(initial.concurrency));
  const [maxFailures, setMaxFailures] = useState(String(initial.maxFailures));
  return {
    read: () => ({ concurrency: Number(concurrency), maxFailures: Number(maxFailures) }),
    fields: (
      <Grid min={120}>
        <Field label="Tenants at once" name="concurrency">
          <PlainSelect options={CONCURRENCIES} value={concurrency} onChange={setConcurrency} />
        </Field>
        <Field label="Failures allowed" name="maxFailures">
          <Input
            type="number"
            min={0}
            required
            value={maxFailures}
            onChange={(event) => setMaxFailures(event.target.value)}
          />
        </Field>
      </Grid>
    ),
  };
}

/** `members` is undefined for an upgrade, which takes no canaries. */
export function usePacing(members: number | undefined): Settings<object> {
  const speed = useSpeed();
  const [text, setText] = useState('1, 10%');
  const [canaries, setCanaries] = useState<string[]>([]);
  const waves = readWaves(text);
  const counts = waves && members ? waveCounts(members, [canaries.length, ...waves]) : [];
  return {
    read: () => {
      if (!waves) throw fieldError('waves', 'must be counts or shares, as in "1, 10%"');
      return { ...speed.read(), waves, ...(canaries.length > 0 && { canaries }) };
    },
    fields: (
      <>
        <Field
          label="Waves"
          name="waves"
          hint={
            counts.length > 0
              ? `Tenants in each wave: ${counts.map(formatNumber).join(', then ')}.`
              : 'Counts or shares. The rest is the last wave.'
          }
        >
          <Input value={text} onChange={(event) => setText(event.target.value)} />
        </Field>
        {members !== undefined && (
          <Field label="Canaries" name="canaries" optional hint="Slugs of members that go before all others.">
            <TagInput value={canaries} onChange={setCanaries} />
          </Field>
        )}
        {speed.fields}
      </>
    ),
  };
}
