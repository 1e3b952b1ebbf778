import { EyeOff, Plus, SearchX, Table2, Trash2, Upload } from 'lucide-react';
import type { ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import { ApiError } from '../../api/index.ts';
import { Button, Empty, ErrorState, LinkButton, Row, Skeleton, useParamHref } from '../../kit/index.ts';
import { useData } from '../data-access.ts';
import type { Pages } from '../use-pages.ts';
import type { SetView } from '../view/use-view.ts';
import { isNarrowed, type View } from '../view/view.ts';

interface Props {
  readonly model: OutlineModel;
  readonly view: View;
  readonly setView: SetView;
  readonly rows: Pages<unknown>;
}

/** Why the grid has no rows, and what can be done about it. */
export function NoRows({ model, view, setView, rows }: Props): ReactNode {
  const { caller, canWrite } = useData();
  const paramHref = useParamHref();
  const { error } = rows;
  const unfiltered = { search: '', filters: [], where: '' };
  if (rows.isPending || rows.isStale) return <Skeleton lines={8} />;
  if (error instanceof ApiError && (error.status === 400 || error.code === 'statement_timeout')) {
    const reset = (
      <Button onClick={() => setView({ ...unfiltered, sort: [], trash: false })}>Clear filters and sorting</Button>
    );
    return (
      <div role="alert">
        <Empty
          icon={SearchX}
          title={error.status === 400 ? 'This view cannot be applied' : 'This view takes too long'}
          action={reset}
        >
          {error.message}
        </Empty>
      </div>
    );
  }
  if (error) return <ErrorState error={error} retry={rows.retry} />;
  if (isNarrowed(view)) {
    return (
      <Empty
        icon={SearchX}
        title="No records match"
        action={<Button onClick={() => setView(unfiltered)}>Clear filters</Button>}
      >
        {view.search && model.search.length > 0 && `The search is for whole words in ${model.search.join(', ')}.`}
      </Empty>
    );
  }
  if (view.trash) return <Empty icon={Trash2} title="The trash is empty" />;
  if (caller !== undefined) {
    return (
      <Empty icon={EyeOff} title="Nothing to see for this caller">
        {model.name} has no record that its rules let them read.
      </Empty>
    );
  }
  const actions = canWrite && (
    <Row>
      <LinkButton icon={Plus} to={paramHref({ new: 'true' })}>
        Create the first
      </LinkButton>
      <LinkButton icon={Upload} to={paramHref({ dialog: 'import' })}>
        Import a file
      </LinkButton>
    </Row>
  );
  return <Empty icon={Table2} title={`${model.name} has no records yet`} action={actions} />;
}
