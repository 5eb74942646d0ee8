# The two largest mips of a texture arrive on the transfer queue while the rest is in use.
version: 1
name: texture-streaming

resources:
  staging: { type: buffer, size: 20971520, lifetime: persistent }
  terrain: { type: image, format: BC7_SRGB_BLOCK, size: [4096, 4096], mips: full, lifetime: persistent }
  depth: { type: image, format: D32_SFLOAT, size: [1920, 1080] }
  screen: { type: image, format: B8G8R8A8_SRGB, size: [1920, 1080], lifetime: swapchain }

passes:
  - name: stream mip 1
    kind: transfer
    queue: transfer
    when: mip1Arrived
    cost: 400
    uses:
      - { resource: staging, as: copy-src, bytes: { offset: 0, size: 4194304 } }
      - { resource: terrain, as: copy-dst, mip: 1, discard: true }

  - name: stream mip 0
    kind: transfer
    queue: transfer
    when: mip0Arrived
    cost: 1600
    uses:
      - { resource: staging, as: copy-src, bytes: { offset: 4194304 } }
      - { resource: terrain, as: copy-dst, mip: 0, discard: true }

  # It samples only the small mips, so it need not wait for the uploads.
  - name: far terrain
    kind: graphics
    cost: 1500
    uses:
      - { resource: terrain, as: sampled, stages: [fragment], mip: { base: 2 } }
      - { resource: depth, as: depth-stencil-attachment, load: clear }
      - { resource: screen, as: color-attachment, load: clear }

  - name: near terrain
    kind: graphics
    cost: 2000
    uses:
      - { resource: terrain, as: sampled, stages: [fragment] }
      - { resource: depth, as: depth-stencil-attachment }
      - { resource: screen, as: color-attachment }
