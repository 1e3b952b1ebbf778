import { CircleCheck, CircleX, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { cx, plural } from '../../kit/index.ts';
import { FILE_NAMES } from '../draft/release.ts';
import type { Check, Diagnostic } from './use-check.ts';
import styles from './workbench.module.css';

function summaryOf({ diagnostics, checking, error }: Check): string {
  if (error) return `Not checked: ${error.message}`;
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const warnings = diagnostics.length - errors;
  const counts = [errors > 0 && plural(errors, 'error'), warnings > 0 && plural(warnings, 'warning')].filter(Boolean);
  return counts.join(', ') || (checking ? 'Checking…' : 'No problems');
}

interface ProblemListProps {
  readonly check: Check;
  readonly hint: ReactNode;
  readonly onJump: (diagnostic: Diagnostic) => void;
}

export function ProblemList({ check, hint, onJump }: ProblemListProps): ReactNode {
  const { diagnostics, checking, error } = check;
  return (
    <section aria-label="Problems" className={styles.problems}>
      <div className={styles.status}>
        <span role="status" className={styles.summary}>
          {diagnostics.length === 0 && !checking && !error && <CircleCheck size={14} className={styles.fine} />}
          {summaryOf(check)}
        </span>
        <span className={styles.hint}>{hint}</span>
      </div>
      {diagnostics.length > 0 && (
        <ul className={styles.problemList}>
          {diagnostics.map((diagnostic, index) => {
            const { severity, message, file, start } = diagnostic;
            const Icon = severity === 'error' ? CircleX : TriangleAlert;
            return (
              <li key={index}>
                <button type="button" className={styles.problem} onClick={() => onJump(diagnostic)}>
                  <Icon size={14} role="img" aria-label={severity} className={cx(styles.icon, styles[severity])} />
                  <span>{message}</span>
                  <span className={styles.place}>
                    {FILE_NAMES[file]}:{start.line}:{start.column}
                  </span>
                </button>
              </li>
            );
          })}
        </ul>
      )}
    </section>
  );
}
