import type { ReactNode } from 'react';
import { stringifyJson } from '../../api/index.ts';
import {
  Alert,
  Badge,
  capitalised,
  Card,
  CodeBlock,
  Details,
  JsonBlock,
  plural,
  Row,
  Stack,
  Status,
  Text,
} from '../../kit/index.ts';
import { Badges } from '../badges.tsx';
import styles from './playground.module.css';

interface Part {
  readonly text: string;
  readonly value: unknown;
  readonly matches?: number;
  readonly parts: readonly Part[];
}

interface Rule {
  readonly effect: 'allow' | 'deny';
  readonly line: number;
  readonly text: string;
  readonly held: boolean;
  readonly parts: readonly Part[];
}

interface Check {
  readonly action: string;
  readonly field: string | null;
  readonly passed: boolean;
  readonly required: boolean;
  readonly reason: string;
  readonly rules: readonly Rule[];
}

export interface Explanation {
  readonly allowed: boolean;
  readonly reason: string;
  readonly hiddenFields: readonly string[];
  readonly checks: readonly Check[];
  readonly sql: { readonly text: string; readonly values: readonly unknown[] };
  readonly principal: object;
}

export function Verdict({ explanation }: { readonly explanation: Explanation }): ReactNode {
  const { allowed, reason, hiddenFields, checks, sql, principal } = explanation;
  const values = sql.values.map((value, index) => `\n-- $${index + 1} = ${stringifyJson(value)}`).join('');
  return (
    <Stack gap={4}>
      <Alert tone={allowed ? 'success' : 'danger'} title={allowed ? 'Allowed' : 'Denied'}>
        {reason}
      </Alert>
      {allowed && hiddenFields.length > 0 && (
        <Card>
          <Details items={[['Hidden fields', <Badges key="hidden" names={hiddenFields} mono />]]} />
        </Card>
      )}
      {checks.map((check) => (
        <CheckCard key={`${check.action} ${check.field}`} check={check} />
      ))}
      <details className={styles.more}>
        <summary>The principal, as policies see it</summary>
        <JsonBlock value={principal} />
      </details>
      <details className={styles.more}>
        <summary>The SQL that gives the verdict</summary>
        <CodeBlock code={sql.text + values} language="sql" wrap />
      </details>
    </Stack>
  );
}

function CheckCard({
  check: { action, field, passed, required, reason, rules },
}: {
  readonly check: Check;
}): ReactNode {
  const verb = action === 'post-update' ? 'After the update' : capitalised(action);
  const failure = required ? <Status value="fails" tone="danger" /> : <Status value="hidden" tone="warning" />;
  return (
    <Card
      title={field ? `${verb} ${field}` : verb}
      description={reason}
      actions={passed ? <Status value="passes" tone="success" /> : failure}
    >
      {rules.length > 0 && (
        <ul className={styles.rules}>
          {rules.map((rule, index) => (
            <RuleItem key={index} rule={rule} />
          ))}
        </ul>
      )}
    </Card>
  );
}

function RuleItem({ rule: { effect, line, text, held, parts } }: { readonly rule: Rule }): ReactNode {
  const heldTone = effect === 'allow' ? 'success' : 'danger';
  return (
    <li>
      <Row gap={2} justify="between" align="start">
        <span className={styles.code}>
          <Text tone="muted" size="sm">
            Line {line}, {effect}
          </Text>{' '}
          <code>{text}</code>
        </span>
        <Badge tone={held ? heldTone : 'neutral'}>{held ? 'Holds' : 'Does not hold'}</Badge>
      </Row>
      <Parts parts={parts} />
    </li>
  );
}

function Parts({ parts }: { readonly parts: readonly Part[] }): ReactNode {
  if (parts.length === 0) return null;
  return (
    <ul className={styles.parts}>
      {parts.map(({ text, value, matches, parts: inner }, index) => (
        <li key={index} className={styles.code}>
          <code>{text}</code>{' '}
          <Text tone="muted" size="sm">
            is
          </Text>{' '}
          <code className={styles.value} data-truth={typeof value === 'boolean' ? value : undefined}>
            {stringifyJson(value)}
          </code>
          {matches !== undefined && (
            <Text tone="muted" size="sm">
              , with {plural(matches, 'matching row')}
            </Text>
          )}
          <Parts parts={inner} />
        </li>
      ))}
    </ul>
  );
}
