import { planDeploy, type Risk } from '#migrate';
import { EMPTY_SCHEMA, type Schema } from '#schema';

/** What one rollout brings the members to. */
export interface FleetVersion {
  readonly id: string;
  readonly kind: string;
  readonly version: number;
  readonly baseVersion: number;
  readonly schemaHash: string | null;
  readonly allow: readonly string[];
}

type SchemaOf = (hash: string) => Promise<Schema>;

/**
 * A fleet's versions. Each names the one that it is based on, and those links lead past every version that was rolled
 * back, or that stopped midway and was replaced. A member that is behind follows the links, and so is spared those.
 */
export class History {
  readonly #versions: ReadonlyMap<number, FleetVersion>;
  readonly #schemaOf: SchemaOf;

  /** `versions` are in ascending order. */
  constructor(versions: readonly FleetVersion[], schemaOf: SchemaOf) {
    this.#versions = new Map(versions.map((each) => [each.version, each]));
    this.#schemaOf = schemaOf;
  }

  with(next: FleetVersion): History {
    return new History([...this.#versions.values(), next], this.#schemaOf);
  }

  async schemaAt(version: number): Promise<Schema> {
    const hash = this.#versions.get(version)?.schemaHash;
    return hash ? this.#schemaOf(hash) : EMPTY_SCHEMA;
  }

  /** The version and all that it is based on, newest first. */
  line(version: number): FleetVersion[] {
    const line: FleetVersion[] = [];
    for (let at = this.#versions.get(version); at; at = this.#versions.get(at.baseVersion)) line.push(at);
    return line;
  }

  /** The versions that a member on `from` passes through. A rename or a backfill is written for one of them alone. */
  async route(from: number, to: number): Promise<FleetVersion[]> {
    const stops: FleetVersion[] = [];
    const here = (): number => stops.at(-1)?.version ?? from;
    for (const next of this.line(to).toReversed()) {
      if (next.version <= from) continue;
      for (const replaced of this.#replacedBy(next)) {
        if (replaced.version > from && (await this.#savesData(here(), replaced, next))) stops.push(replaced);
      }
      stops.push(next);
    }
    return stops;
  }

  #replacedBy({ kind, version, baseVersion }: FleetVersion): FleetVersion[] {
    if (kind !== 'deploy') return [];
    return [...this.#versions.values()].filter(
      (each) => each.kind === 'deploy' && each.baseVersion === baseVersion && each.version < version,
    );
  }

  /** Without the version that renamed something, the rename looks like a drop. */
  async #savesData(from: number, via: FleetVersion, to: FleetVersion): Promise<boolean> {
    const losses = async (before: number, after: number): Promise<number> => {
      const { steps } = planDeploy(await this.schemaAt(before), await this.schemaAt(after));
      return steps.filter(({ risk }) => risk === ('destructive' satisfies Risk)).length;
    };
    const passing = (await losses(from, via.version)) + (await losses(via.version, to.version));
    return passing < (await losses(from, to.version));
  }
}
