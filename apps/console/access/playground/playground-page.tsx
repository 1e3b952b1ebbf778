import { useQuery } from '@tanstack/react-query';
import { FlaskConical } from 'lucide-react';
import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import type { Outline } from '#codegen';
import { useTenant } from '../../api/index.ts';
import {
  Card,
  CopyButton,
  Empty,
  ErrorAlert,
  LinkButton,
  Loaded,
  Page,
  PageHeader,
  Skeleton,
} from '../../kit/index.ts';
import { useSchema } from '../../schema/live-schema.ts';
import styles from './playground.module.css';
import { QuestionForm } from './question-form.tsx';
import { isComplete, paramsOf, questionIn, requestOf } from './question.ts';
import { Verdict, type Explanation } from './verdict.tsx';

export function PlaygroundPage(): ReactNode {
  const { href } = useTenant();
  const schema = useSchema();
  const [params] = useSearchParams();
  return (
    <Page width="wide">
      <PageHeader
        title="Policy playground"
        description="Ask whether someone may do something, and see which rule decides. Nothing is written."
        actions={isComplete(questionIn(params)) && <CopyButton text={location.href}>Copy link</CopyButton>}
      />
      <Loaded query={schema}>
        {({ outline }) =>
          outline.models.length > 0 ? (
            <Playground outline={outline} />
          ) : (
            <Empty
              icon={FlaskConical}
              title="No policies yet"
              action={<LinkButton to={href('schema')}>Open the editor</LinkButton>}
            >
              Deploy a schema, and try its rules here.
            </Empty>
          )
        }
      </Loaded>
    </Page>
  );
}

function Playground({ outline }: { readonly outline: Outline }): ReactNode {
  const { admin, base } = useTenant();
  const [params, setParams] = useSearchParams();
  const question = questionIn(params);
  const model = outline.models.find(({ name }) => name === question.model);
  const isAsked = isComplete(question);
  const answer = useQuery({
    queryKey: ['explain', base, question],
    queryFn: ({ signal }) => admin.post<Explanation>('/explain', requestOf(question, model), { signal }),
    enabled: isAsked,
    retry: false,
    staleTime: 0,
    gcTime: 0,
  });
  return (
    <div className={styles.panes}>
      <QuestionForm
        outline={outline}
        asked={question}
        onAsk={(next) => {
          const changed = paramsOf(next);
          if (changed.toString() === paramsOf(question).toString()) void answer.refetch();
          else setParams(changed);
        }}
      />
      <section aria-label="Verdict" aria-busy={answer.isFetching} className={styles.answer}>
        {!isAsked && (
          <Card>
            <Empty icon={FlaskConical} title="Ask a question">
              Choose who does what to which record. The answer comes from the same SQL that the API runs.
            </Empty>
          </Card>
        )}
        {answer.isLoading && <Skeleton lines={6} />}
        {answer.error ? (
          <ErrorAlert error={answer.error} />
        ) : (
          isAsked && answer.data && <Verdict explanation={answer.data} />
        )}
      </section>
    </div>
  );
}
