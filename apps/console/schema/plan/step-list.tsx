import { ChevronRight } from 'lucide-react';
import { useId, useState, type ReactNode } from 'react';
import { Badge, Button, CodeBlock, formatDuration, plural, Status, Text } from '../../kit/index.ts';
import styles from './plan.module.css';
import { explainReason, RISK_MEANINGS, RISK_TONES, type Risk, type Step } from './plan.ts';

/** Safe steps past this many are folded away. A risky one never is. */
const SHOWN = 25;

const OUTCOME_TONES = {
  pending: 'neutral',
  done: 'success',
  failed: 'danger',
  undone: 'warning',
  skipped: 'neutral',
} as const;

function RiskBadge({ risk, count }: { readonly risk: Risk; readonly count?: number }): ReactNode {
  return (
    <Badge tone={RISK_TONES[risk]} title={RISK_MEANINGS[risk]}>
      {count === undefined ? risk : `${count} ${risk}`}
    </Badge>
  );
}

export function RiskCounts({ steps }: { readonly steps: readonly Step[] }): ReactNode {
  return (
    <span className={styles.counts}>
      {(Object.keys(RISK_TONES) as Risk[]).toReversed().map((risk) => {
        const count = steps.filter((step) => step.risk === risk).length;
        return count > 0 && <RiskBadge key={risk} risk={risk} count={count} />;
      })}
    </span>
  );
}

interface StepListProps {
  readonly steps: readonly Step[];
  readonly action?: (step: Step) => ReactNode;
}

export function StepList({ steps, action }: StepListProps): ReactNode {
  const [all, setAll] = useState(false);
  const isShown = ({ risk, outcome }: Step, index: number): boolean =>
    all || index < SHOWN || risk !== 'safe' || outcome === 'failed';
  const hidden = steps.length - steps.filter(isShown).length;
  if (steps.length === 0) return <Text tone="muted">No table changes.</Text>;
  return (
    <ol className={styles.list} aria-label="Steps">
      {steps.map((step, index) => isShown(step, index) && <StepRow key={index} step={step} action={action?.(step)} />)}
      {hidden > 0 && (
        <li className={styles.row}>
          <Button size="sm" variant="ghost" onClick={() => setAll(true)}>
            Show {plural(hidden, 'more safe step')}
          </Button>
        </li>
      )}
    </ol>
  );
}

function StepRow({ step, action }: { readonly step: Step; readonly action: ReactNode }): ReactNode {
  const [open, setOpen] = useState(false);
  const id = useId();
  const { risk, summary, reason, rows, sql, outcome, durationMs } = step;
  return (
    <li>
      <div className={styles.row}>
        <span className={styles.risk}>
          <RiskBadge risk={risk} />
        </span>
        <div className={styles.what}>
          <div id={id}>{summary}</div>
          <Text as="div" size="sm" tone="muted">
            {explainReason(reason)}
            {rows ? ` ${plural(rows, 'row')}.` : ''}
          </Text>
        </div>
        {action}
        {outcome && (
          <Status
            value={outcome}
            tone={OUTCOME_TONES[outcome]}
            label={outcome === 'done' && durationMs !== undefined ? formatDuration(durationMs) : undefined}
          />
        )}
        {sql && (
          <Button
            size="sm"
            variant="ghost"
            icon={ChevronRight}
            className={styles.toggle}
            aria-expanded={open}
            aria-describedby={id}
            onClick={() => setOpen(!open)}
          >
            SQL
          </Button>
        )}
      </div>
      {open && sql && (
        <div className={styles.sql}>
          <CodeBlock language="sql" code={sql} wrap maxHeight="320px" />
        </div>
      )}
    </li>
  );
}
