"""The worker process, and the jobs that all pages share. Only `worker` imports Qt."""
