import { useState, type ReactNode } from 'react';
import { useParams, useSearchParams } from 'react-router';
import type { OutlineModel } from '#codegen';
import { Empty, LinkButton, Page, PageHeader, SearchInput, Segmented, Spacer, useSetParams } from '../../kit/index.ts';
import { BulkBar } from '../bulk/bulk-bar.tsx';
import { useData } from '../data-access.ts';
import { findModel } from '../models/catalog.ts';
import { DuplicatePanel, NewRecordPanel, presetsOf } from '../record/new-record-panel.tsx';
import { RecordPanel } from '../record/record-panel.tsx';
import { RequestDialog } from '../request/request-dialog.tsx';
import { ExportDialog } from '../transfer/export-dialog.tsx';
import { ImportDialog } from '../transfer/import-dialog.tsx';
import { useWritten } from '../use-pages.ts';
import { SEARCH_LENGTH } from '../view/search.ts';
import { useView } from '../view/use-view.ts';
import type { View } from '../view/view.ts';
import { ColumnsButton } from './columns-button.tsx';
import { FilterButton } from './filter-builder.tsx';
import { FilterChips } from './filter-chips.tsx';
import { GridFooter } from './grid-footer.tsx';
import { GridHeading } from './grid-heading.tsx';
import { NoRows } from './grid-states.tsx';
import { Grid } from './grid.tsx';
import { SortButton } from './sort-button.tsx';
import styles from './toolbar.module.css';
import { useRows } from './use-rows.ts';
import { useSelection } from './use-selection.ts';

const PLACES = [
  { value: 'live', label: 'Live' },
  { value: 'trash', label: 'Trash' },
];

export function GridPage(): ReactNode {
  const { catalog, href } = useData();
  const { model: name = '' } = useParams();
  const model = findModel(catalog, name);
  if (model) return <ModelGrid key={model.name} model={model} />;
  return (
    <Page>
      <PageHeader title={name} />
      <Empty title="There is no such model" action={<LinkButton to={href('data')}>See the models</LinkButton>}>
        A deploy may have renamed or removed it.
      </Empty>
    </Page>
  );
}

function ModelGrid({ model }: { readonly model: OutlineModel }): ReactNode {
  const [view, setView] = useView();
  const written = useWritten();
  const { rows, ids, list, total, isCounting } = useRows(model, view);
  const selection = useSelection(list, ids);
  const [opening, setOpening] = useState<{ path?: string }>();
  const shared = { model, view, setView };
  // Rows of the view before stay while the next loads, and nothing may be done to them.
  const isSelecting = !rows.isStale && (selection.isAll || selection.ids.size > 0);
  return (
    <>
      <GridHeading model={model} isTrash={view.trash} />
      {isSelecting && <BulkBar {...{ model, view, selection, total }} hasMore={rows.hasMore} />}
      <div className={styles.toolbar} hidden={isSelecting}>
        <SearchInput
          label={`Search ${model.name}`}
          placeholder={model.search.length > 0 ? `Search ${model.search.join(', ')}` : 'Search'}
          value={view.search}
          onChange={(search) => setView({ search: search.slice(0, SEARCH_LENGTH) })}
        />
        <FilterButton {...shared} opening={opening} onOpening={setOpening} />
        <SortButton {...shared} />
        <ColumnsButton {...shared} />
        <Spacer />
        {model.softDelete && (
          <Segmented
            label="Records"
            options={PLACES}
            value={view.trash ? 'trash' : 'live'}
            onChange={(place) => setView({ trash: place === 'trash' })}
          />
        )}
      </div>
      <FilterChips {...shared} onEdit={() => filterOn(undefined)} />
      <Grid {...{ ...shared, rows, ids, list, total, selection }} onFilter={filterOn} />
      {rows.items.length === 0 && (
        <div className={styles.noRows}>
          <NoRows {...shared} rows={rows} />
        </div>
      )}
      <GridFooter {...{ rows, total, isCounting }} onRefresh={() => void written.anything()} />
      <Overlay model={model} view={view} />
    </>
  );

  function filterOn(path: string | undefined): void {
    selection.clear();
    setOpening({ path });
  }
}

/** Whichever panel or dialog the URL names. */
function Overlay({ model, view }: { readonly model: OutlineModel; readonly view: View }): ReactNode {
  const { canWrite } = useData();
  const [params] = useSearchParams();
  const setParams = useSetParams();
  const [record, from, dialog] = [params.get('record'), params.get('from'), params.get('dialog')];
  const onClose = (): void => setParams({ dialog: null });
  if (record !== null) return <RecordPanel key={`${view.trash} ${record}`} model={model} id={record} view={view} />;
  if (dialog === 'request') return <RequestDialog {...{ model, view, onClose }} />;
  if (dialog === 'export') return <ExportDialog {...{ model, view, onClose }} />;
  if (!canWrite) return null;
  if (dialog === 'import') return <ImportDialog {...{ model, onClose }} />;
  if (!params.has('new')) return null;
  return from === null ? (
    <NewRecordPanel model={model} start={presetsOf(model, view)} />
  ) : (
    <DuplicatePanel model={model} id={from} />
  );
}
