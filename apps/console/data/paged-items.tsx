import type { ReactNode } from 'react';
import { Button, ErrorState, Row, Skeleton, Stack } from '../kit/index.ts';
import type { Pages } from './use-pages.ts';

interface Props {
  readonly pages: Pages<unknown>;
  readonly empty: ReactNode;
  readonly children: ReactNode;
}

/** The loading, error and empty states around a list, and the way to its next page. */
export function PagedItems({ pages, empty, children }: Props): ReactNode {
  const { items, error, isPending, hasMore, isFetching, loadMore, retry } = pages;
  if (isPending) return <Skeleton lines={3} />;
  return (
    <Stack gap={3}>
      {items.length > 0 ? children : !error && empty}
      {error && <ErrorState error={error} retry={retry} />}
      {hasMore && !error && (
        <Row>
          <Button size="sm" loading={isFetching} onClick={loadMore}>
            Load more
          </Button>
        </Row>
      )}
    </Stack>
  );
}
