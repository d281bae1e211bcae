// Starts s3rver on loopback in the folder given, prints its port, and ends with its parent.
import S3rver from 's3rver';

const options = { address: '127.0.0.1', port: 0, silent: true, directory: process.argv[2] };
const { port } = await new S3rver({ ...options, configureBuckets: [{ name: 'bucket' }] }).run();
console.log(port);
process.stdin.on('end', () => process.exit()).resume();
