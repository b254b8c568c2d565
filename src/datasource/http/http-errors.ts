import { STATUS_CODES } from 'node:http';
import { describeError, MediaError, systemErrorCode } from '../../foundation/errors.js';

/** A failure that another attempt may get past. */
export class TransientError extends MediaError {
  constructor(message: string, options?: ErrorOptions) {
    super('io', message, options);
  }
}

const TRANSIENT_STATUSES = [408, 429, 500, 502, 503, 504];
const STATUS_REMEDIES: Readonly<Record<number, string>> = {
  401: '; give a valid user name and password, as in https://user:password@host/',
  404: '; check the address',
};
const CLOSED_EARLY = 'the server closed the connection early';
const NETWORK_ERROR_TEXT: Readonly<Record<string, string>> = {
  EAI_AGAIN: "the server's name could not be looked up; check the network",
  ECONNREFUSED: 'the server refused the connection; check the address and the port',
  ECONNRESET: CLOSED_EARLY,
  EHOSTUNREACH: 'the server cannot be reached; check the network',
  ENETUNREACH: 'the server cannot be reached; check the network',
  ENOTFOUND: "the server's name is not known; check the address and the network",
  EPIPE: CLOSED_EARLY,
  ERR_STREAM_PREMATURE_CLOSE: CLOSED_EARLY,
  ETIMEDOUT: 'the connection timed out; check the network',
};
const CERTIFICATE_ERROR_TEXT: Readonly<Record<string, string>> = {
  CERT_HAS_EXPIRED: "the server's certificate has expired",
  CERT_NOT_YET_VALID: "the server's certificate is not valid yet; check this machine's date",
  ERR_TLS_CERT_ALTNAME_INVALID: "the server's certificate is for another name",
};

/** The server's own reason phrase is left out: it could say anything. */
export function statusError(status: number): MediaError {
  const message =
    `the server answered ${status} ${STATUS_CODES[status] ?? ''}`.trim() + (STATUS_REMEDIES[status] ?? '');
  return TRANSIENT_STATUSES.includes(status) ? new TransientError(message) : new MediaError('io', message);
}

/** Puts what a socket, the resolver or TLS threw into plain words. */
export function connectionError(cause: unknown): MediaError {
  if (cause instanceof MediaError) return cause;
  const code = systemErrorCode(cause) ?? '';
  const lasting = lastingFailure(code);
  if (lasting) return new MediaError('io', lasting, { cause });
  return new TransientError(NETWORK_ERROR_TEXT[code] ?? describeError(cause), { cause });
}

export function changedError(): MediaError {
  return new MediaError('io', 'it changed on the server while it was being read; play it again');
}

function lastingFailure(code: string): string | undefined {
  if (/CERT|^UNABLE_TO_VERIFY/.test(code)) {
    const untrusted = "the server's certificate is not trusted; to trust its issuer, name it in NODE_EXTRA_CA_CERTS";
    return CERTIFICATE_ERROR_TEXT[code] ?? untrusted;
  }
  if (/^(EPROTO$|ERR_SSL_|ERR_TLS_)/.test(code))
    return 'no secure connection could be made; check that it serves https';
  return code.startsWith('HPE_') ? "the server's answer is not valid HTTP" : undefined;
}
