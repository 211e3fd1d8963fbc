/** Asks Deno what is allowed, so that the library never makes it prompt the user. */

/** One of Deno's permissions. */
export interface Permission {
  readonly name: string;
  readonly path?: URL;
  readonly host?: string;
  readonly kind?: string;
}

interface DenoPermissions {
  querySync(permission: Permission): { state: string };
}

/** Always true on a host that has no permissions. */
export function isGranted(permission: Permission): boolean {
  const permissions = (globalThis as { Deno?: { permissions: DenoPermissions } }).Deno?.permissions;
  return !permissions || permissions.querySync(permission).state === "granted";
}
