import {
  placesIn,
  type Job,
  type Procedure,
  type ProcedureResult,
  type Range,
  type Routine,
  type Schema,
} from '#schema';
import { outlineMembers, outlineRule, outlineType, type Outlining } from './members.ts';
import { outlineModel } from './models.ts';
import type { Outline, OutlineJob, OutlineProcedure } from './shapes.ts';

/** A schema as JSON, for tools. Unlike `Schema` it is a public format. `source` is what the schema was compiled from. */
export function outlineOf(schema: Schema, source: string): Outline {
  const places = placesIn(source);
  const outlining: Outlining = { schema, places, size: 0 };
  return {
    models: [...schema.models.values()].map((model) => outlineModel(outlining, model)),
    enums: [...schema.enums.values()].map((each) => ({
      ...declared(each, places.types),
      values: each.values.map(({ name, doc = null }) => ({ name, doc })),
    })),
    shapes: [...schema.shapes.values()].map((shape) => ({
      ...declared(shape, places.types),
      members: outlineMembers(outlining, shape.members),
    })),
    claims: outlineMembers(outlining, schema.claims),
    roles: [...schema.roles.values()].map((role) => ({
      ...declared(role, places.roles),
      inherits: [...role.inherits],
      permissions: [...role.permissions],
    })),
    procedures: [...schema.procedures.values()].map((procedure) => outlineProcedure(outlining, procedure)),
    jobs: [...schema.jobs.values()].map((job) => outlineJob(outlining, job)),
  };
}

function declared(
  { name, doc }: { readonly name: string; readonly doc?: string },
  places: ReadonlyMap<string, Range>,
): Pick<OutlineJob, 'name' | 'doc' | 'range'> {
  return { name, doc: doc ?? null, range: places.get(name) ?? null };
}

function outlineRoutine(
  outlining: Outlining,
  routine: Routine,
): Omit<OutlineJob, 'schedule' | 'triggers' | 'attempts'> {
  const parameters = outlineMembers(outlining, routine.parameters);
  return { ...declared(routine, outlining.places.routines), parameters, timeoutMs: routine.timeoutMs };
}

function outlineProcedure(outlining: Outlining, procedure: Procedure): OutlineProcedure {
  return {
    ...outlineRoutine(outlining, procedure),
    mutation: procedure.mutation,
    result: procedure.result ? outlineResult(procedure.result) : null,
    rules: procedure.rules.map((rule) => outlineRule({ ...rule, actions: ['call'] })),
  };
}

function outlineResult({ type, list, optional }: ProcedureResult): OutlineProcedure['result'] {
  return { ...(type.kind === 'model' ? { kind: 'Model', type: type.name } : outlineType(type)), list, optional };
}

function outlineJob(outlining: Outlining, job: Job): OutlineJob {
  return {
    ...outlineRoutine(outlining, job),
    schedule: job.schedule ?? null,
    triggers: job.triggers.map(({ model, kind, where }) => ({ model, kind, where: where?.text ?? null })),
    attempts: job.attempts,
  };
}
