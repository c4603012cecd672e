"""The drawings and photographs that users bring, and the template that they draw on."""
