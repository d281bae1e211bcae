/** Whether only this machine can be at an address. No name but `localhost` counts, as DNS could point it anywhere. */
export function isLoopback(address: string): boolean {
  return /^(?:localhost|::1|(?:::ffff:)?127(?:\.\d{1,3}){3})$/i.test(address);
}
