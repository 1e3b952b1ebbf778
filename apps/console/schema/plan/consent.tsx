import { useState, type ReactNode } from 'react';
import { Checkbox, Stack, TypeToConfirm } from '../../kit/index.ts';
import { RISK_MEANINGS, type Risk } from './plan.ts';

export interface Consent {
  readonly allow: readonly Risk[];
  /** Every required risk is accepted, and a destructive one confirmed. */
  readonly given: boolean;
  readonly fields: ReactNode;
}

/**
 * Asks for each risk by itself, and for a destructive one has `name` typed. Consent is to one plan: mount the component
 * that uses this anew for another.
 */
export function useConsent(required: readonly Risk[], name: string, optional: readonly Risk[] = []): Consent {
  const [accepted, setAccepted] = useState<readonly Risk[]>([]);
  const [typed, setTyped] = useState('');
  const offered = [...new Set([...optional, ...required])];
  const allow = offered.filter((risk) => accepted.includes(risk));
  const isDestructive = allow.includes('destructive');
  return {
    allow,
    given: required.every((risk) => allow.includes(risk)) && (!isDestructive || typed.trim() === name),
    fields: offered.length > 0 && (
      <Stack gap={3}>
        {offered.map((risk) => (
          <Checkbox
            key={risk}
            label={`Allow ${risk} steps`}
            hint={RISK_MEANINGS[risk]}
            checked={allow.includes(risk)}
            onChange={(checked) => setAccepted(checked ? [...allow, risk] : allow.filter((each) => each !== risk))}
          />
        ))}
        {isDestructive && <TypeToConfirm name={name} value={typed} onChange={setTyped} />}
      </Stack>
    ),
  };
}
