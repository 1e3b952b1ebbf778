import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Host } from '#host';
import { endpoint, Endpoint } from '../api/endpoint.ts';
import { examine } from './diagnose.ts';
import type { Finding } from './finding.ts';

const findingView = z.object({
  check: z.string(),
  status: z.enum(['ok', 'warning', 'failure']),
  detail: z.string(),
  advice: z.string().optional(),
});

const examineInstallation = endpoint({
  method: 'GET',
  path: '/doctor',
  summary: "Check the installation's settings, servers and registry",
  access: 'operator',
  output: z.object({ ok: z.boolean(), findings: z.array(findingView) }),
});

@Controller()
export class DoctorController {
  /** An examination connects to every cluster and service, so callers share the one that is under way. */
  private underWay: Promise<Finding[]> | undefined;

  constructor(private readonly host: Host) {}

  @Endpoint(examineInstallation)
  async examine(): Promise<{ ok: boolean; findings: Finding[] }> {
    this.underWay ??= examine(this.host, this.host.config, process.env).finally(() => (this.underWay = undefined));
    const findings = await this.underWay;
    return { ok: findings.every(({ status }) => status !== 'failure'), findings };
  }
}
