import { Plus, Table2, Unlink } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { OutlineModel, OutlineRelation } from '#codegen';
import { useAction, type Page } from '../../api/index.ts';
import { Badge, formatNumber, IconButton, LinkButton, Row, Spacer, Stack, Text } from '../../kit/index.ts';
import { useData, useRead } from '../data-access.ts';
import { RecordPicker } from '../editors/record-picker.tsx';
import { fieldNamed, targetOf } from '../models/catalog.ts';
import { describe, describingParameters, keyLabel, nameOf } from '../models/label.ts';
import { collectionPath, idOf, idSegment, isAddressable, recordApiPath } from '../models/record-id.ts';
import { PagedItems } from '../paged-items.tsx';
import { modelPath, recordPath } from '../paths.ts';
import { usePages, useWritten } from '../use-pages.ts';
import { textOf, valueIn, type Values } from '../values/value-text.ts';
import { withQuery, type Parameter } from '../view/parameters.ts';
import { writeView, type Filter } from '../view/view.ts';
import styles from './record.module.css';

interface Props {
  readonly model: OutlineModel;
  readonly record: Values;
}

/** The relations that lead here. Those that lead away are among the record's fields. */
export function incomingRelations(model: OutlineModel): OutlineRelation[] {
  return model.relations.filter(({ kind }) => kind !== 'owner');
}

export function RelatedTab(props: Props): ReactNode {
  return (
    <Stack gap={6}>
      {incomingRelations(props.model).map((relation) => (
        <RelatedRecords key={relation.name} {...props} relation={relation} />
      ))}
    </Stack>
  );
}

/** What finds the related records in their own grid. There is none if a value is null, or no relation points back. */
function filtersOf({ model, record }: Props, relation: OutlineRelation): Filter[] | undefined {
  const isJoin = relation.kind === 'join';
  const values = (isJoin ? model.key : relation.fields).map((name) => valueIn(record, name) ?? null);
  if (values.includes(null) || (isJoin && !relation.opposite)) return undefined;
  const paths = isJoin ? model.key.map((name) => `${relation.opposite}.${name}`) : relation.targetFields;
  return paths.map((path, index) => ({ path, operator: 'eq', value: textOf(values[index]) }));
}

function RelatedRecords(props: Props & { readonly relation: OutlineRelation }): ReactNode {
  const { model, record, relation } = props;
  const { catalog, client, canWrite, href } = useData();
  const written = useWritten();
  const target = targetOf(catalog, relation);
  const filters = filtersOf(props, relation);
  const route = `${recordApiPath(model, idOf(model, record))}/${encodeURIComponent(relation.name)}`;
  // The route of a to-one relation gives no list, and a 404 for none.
  const conditions: Parameter[] = relation.list
    ? []
    : (filters?.map(({ path, value }) => [`${path}__eq`, value]) ?? [['where', 'false']]);
  const path = relation.list ? route : collectionPath(target);
  const related = usePages<Values>(path, [...conditions, ...describingParameters(catalog, target), ['limit', '10']]);
  const counted = useRead<Page<Values>>(
    withQuery(path, [
      ['limit', '0'],
      ['count', 'true'],
    ]),
    { enabled: related.hasMore },
  );
  const total = related.hasMore ? counted.data?.total : related.items.length;

  const link = useAction(
    ([method, other]: ['PUT' | 'DELETE', Values]) => {
      const id = idOf(target, other);
      if (!isAddressable(id)) throw new Error(`The key "${id}" cannot be part of a URL.`);
      return client.fetch(method, `${route}/${idSegment(target, id)}`);
    },
    { onSuccess: () => void written.anything() },
  );
  const isJoin = relation.kind === 'join';
  const canUnlink = canWrite && (isJoin || relation.targetFields.some((name) => fieldNamed(target, name)?.optional));
  const canAdd = canWrite && (relation.list || total === 0);
  const grid = filters && writeView({ filters });

  return (
    <section aria-label={relation.name} className={styles.related}>
      <Row gap={2} wrap>
        <h3>{relation.name}</h3>
        {!related.isPending && total !== undefined && <Badge>{formatNumber(total)}</Badge>}
        <Spacer />
        {grid && canAdd && !isJoin && (
          <LinkButton
            size="sm"
            variant="ghost"
            icon={Plus}
            to={href(modelPath(target.name, new URLSearchParams([...grid, ['new', 'true']])))}
          >
            New {target.name}
          </LinkButton>
        )}
        {grid && (
          <LinkButton size="sm" variant="ghost" icon={Table2} to={href(modelPath(target.name, grid))}>
            Show in grid
          </LinkButton>
        )}
      </Row>
      <PagedItems pages={related} empty={<Text tone="muted">None.</Text>}>
        <ul>
          {related.items.map((other) => {
            const [id, name] = [idOf(target, other), describe(catalog, target, other, relation.opposite)];
            return (
              <li key={id}>
                <Link to={href(recordPath(target.name, id))}>
                  <bdi>{name}</bdi>
                  {![id, ''].includes(nameOf(target, other)) && (
                    <span className={styles.type}>{keyLabel(target, other)}</span>
                  )}
                </Link>
                {canUnlink && (
                  <IconButton
                    size="sm"
                    icon={Unlink}
                    label={`Unlink ${name}`}
                    disabled={link.isPending}
                    onClick={() => link.mutate(['DELETE', other])}
                  />
                )}
              </li>
            );
          })}
        </ul>
      </PagedItems>
      {canAdd && canUnlink && (
        <RecordPicker
          label={`Link to ${relation.name}`}
          model={target}
          placeholder={`Link an existing ${target.name}`}
          onPick={(other) => link.mutate(['PUT', other])}
        />
      )}
    </section>
  );
}
