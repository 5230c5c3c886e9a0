import type { AnyCertificate } from './certificate.js';
import { checkCertificate } from './check/certificate.js';
import { parseCertificate } from './parse.js';

/** A saved certificate that proves its claim. A damaged one throws `UsageError`, and a wrong one `IllegalRun`. */
export function recheck(data: unknown, origin: string): AnyCertificate {
  const certificate = parseCertificate(data, origin);
  checkCertificate(certificate);
  return certificate;
}
