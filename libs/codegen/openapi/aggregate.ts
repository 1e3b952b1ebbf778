import { MEASURE_NAMES, measureField } from '#query';
import type { Model } from '#schema';
import type { JsonSchema } from '#values';
import { arrayOf, byName, nullable, objectOf, oneName } from '../json-schema/keywords.ts';
import { elementSchema } from '../json-schema/member.ts';
import { measurableFields } from '../json-schema/record.ts';
import { pageOf, readAnswers } from './answers.ts';
import type { ApiDefinitions } from './api-definitions.ts';
import { commonParameters, WITH_ETAG } from './common.ts';
import { jsonResponse, queryParameter, type Operation } from './operation.ts';
import { filterParameters, pageParameters } from './parameters.ts';

type Measure = (typeof MEASURE_NAMES)[number];

export function aggregateOperation(definitions: ApiDefinitions, model: Model): Operation {
  const measures = MEASURE_NAMES.filter((measure) => measurableFields(model, measure).length > 0);
  const groups = definitions.refer(`${model.name}.Groups`, () => {
    const results = measures.map((measure) => [measure, resultsSchema(definitions, model, measure)] as const);
    const group = { type: 'object', description: 'The values of `groupBy`, under the names given there.' };
    return pageOf(objectOf({ group, count: { type: 'integer' }, ...Object.fromEntries(results) }, ['count']));
  });
  return {
    method: 'get',
    path: `/aggregate/${model.route}`,
    operationId: `${model.name}.aggregate`,
    summary: `Count and measure ${model.name} records`,
    parameters: [
      ...commonParameters('groupBy'),
      ...measures.map((measure) =>
        queryParameter(measure, arrayOf(oneName(measurableFields(model, measure).map(({ name }) => name)))),
      ),
      ...commonParameters('having', 'groupSort'),
      ...filterParameters(definitions, model),
      ...pageParameters(definitions, model, model.list.max),
      ...commonParameters('ifNoneMatch'),
    ],
    responses: readAnswers(jsonResponse('A page of groups.', groups, WITH_ETAG), 400),
  };
}

function resultsSchema(definitions: ApiDefinitions, model: Model, measure: Measure): JsonSchema {
  const build = (): JsonSchema =>
    objectOf(
      byName(measurableFields(model, measure), (field) => {
        const { type, sqlType } = measureField(measure, field);
        const element = elementSchema(definitions, type, 'output');
        return nullable(measure === 'sum' && sqlType === 'bigint' ? { ...element, format: 'int64' } : element);
      }),
    );
  return measure === 'min' || measure === 'max' ? definitions.refer(`${model.name}.Extremes`, build) : build();
}
