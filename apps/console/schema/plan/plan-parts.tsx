import type { ReactNode } from 'react';
import { Alert, Badge, Code, formatNumber, plural, Section, Stack, Text, TextLink } from '../../kit/index.ts';
import styles from './plan.module.css';
import type { Blocker, Plan, Step, Warning } from './plan.ts';
import { RiskCounts, StepList } from './step-list.tsx';

function Warnings({ warnings }: { readonly warnings: readonly Warning[] }): ReactNode {
  if (warnings.length === 0) return null;
  return (
    <Alert tone="warning" title={plural(warnings.length, 'warning')}>
      <ul className={styles.notes}>
        {warnings.map(({ message, line }, index) => (
          <li key={index}>
            {line !== undefined && `Line ${line}: `}
            {message}
          </li>
        ))}
      </ul>
    </Alert>
  );
}

interface BlockersProps {
  readonly blockers: readonly Blocker[];
  readonly recordUrl?: (model: string, id: string) => string | undefined;
}

export function Blockers({ blockers, recordUrl }: BlockersProps): ReactNode {
  return (
    <Stack gap={3}>
      {blockers.map((blocker, index) => (
        <Stack key={index} gap={1}>
          <span>{blocker.message}</span>
          <BlockingRows blocker={blocker} recordUrl={recordUrl} />
        </Stack>
      ))}
    </Stack>
  );
}

export function BlockingRows(props: Pick<BlockersProps, 'recordUrl'> & { readonly blocker: Blocker }): ReactNode {
  const { model, count, rows } = props.blocker;
  return (
    <span className={styles.counts}>
      Ids in {model}:
      {rows.map((id, place) => {
        const url = props.recordUrl?.(model, id);
        return <Code key={place}>{url ? <TextLink to={url}>{id}</TextLink> : id}</Code>;
      })}
      {count > rows.length && `and ${formatNumber(count - rows.length)} more`}
    </span>
  );
}

interface PlanPartsProps {
  readonly plan: Pick<Plan, 'steps' | 'warnings'> & Partial<Pick<Plan, 'policies'>>;
  readonly action?: (step: Step) => ReactNode;
}

/** What a plan says, before or after it has run. */
export function PlanParts({ plan: { steps, warnings, policies = [] }, action }: PlanPartsProps): ReactNode {
  return (
    <>
      <Warnings warnings={warnings} />
      <Section title="Steps" actions={<RiskCounts steps={steps} />}>
        <StepList steps={steps} action={action} />
      </Section>
      {policies.length > 0 && (
        <Section title="Access" description="These change who may do what.">
          <ul className={styles.list}>
            {policies.map(({ change, model, field, rule }, index) => (
              <li key={index} className={styles.policy}>
                <span className={styles.risk}>
                  <Badge tone={change === 'added' ? 'accent' : 'neutral'}>{change}</Badge>
                </span>
                <Text size="sm" strong>
                  {field ? `${model}.${field}` : model}
                </Text>
                <Text size="sm" mono>
                  {rule}
                </Text>
              </li>
            ))}
          </ul>
        </Section>
      )}
    </>
  );
}
