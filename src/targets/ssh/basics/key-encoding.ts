/** The length-prefixed strings that SSH keys and agent messages are made of. Stops at the first that is cut short. */
export function readStrings(bytes: Buffer, offset = 0): Buffer[] {
  const strings: Buffer[] = [];
  for (let at = offset; at + 4 <= bytes.length;) {
    const end = at + 4 + bytes.readUInt32BE(at);
    if (end > bytes.length) break;
    strings.push(bytes.subarray(at + 4, end));
    at = end;
  }
  return strings;
}

export function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

export function wireString(bytes: Buffer): Buffer {
  return Buffer.concat([uint32(bytes.length), bytes]);
}

export function keyType(publicKey: Buffer): string {
  return readStrings(publicKey)[0]?.toString('latin1') ?? '';
}

/** Undefined for a key of another type. */
export function rsaBits(publicKey: Buffer): number | undefined {
  if (keyType(publicKey) !== 'ssh-rsa') return undefined;
  return BigInt(`0x0${readStrings(publicKey)[2]?.toString('hex') ?? ''}`).toString(2).length;
}

/** Not a certificate, and not held by a security key. */
export function isPlainKey(publicKey: Buffer): boolean {
  return /^(ssh-(ed25519|rsa|dss)|ecdsa-sha2-nistp\d+)$/.test(keyType(publicKey));
}
