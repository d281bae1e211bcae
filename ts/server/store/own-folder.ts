/** All that we write lies in this folder. No bucket can have its name, so it collides with no other server's layout. */
export const OWN_FOLDER = '.tstest-kit';
