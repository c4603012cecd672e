"""Run by Blender for `make pictures`: draws each GLB that is named after `--`, as a PNG beside it."""

import math
import sys

import bpy
import numpy as np
from mathutils import Vector

# The importer of Blender 3.4 still uses this name, which numpy dropped.
np.bool = bool


def render(path):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=path)
    scene = bpy.context.scene
    solids = [own for own in scene.objects if own.type == "MESH"]
    corners = np.array([own.matrix_world @ Vector(corner) for own in solids for corner in own.bound_box])
    middle = Vector((corners.min(axis=0) + corners.max(axis=0)) / 2)
    size = np.ptp(corners, axis=0)
    print(f"{path}: {len(solids)} solids, {np.round(size * 1000, 1)} mm, {len(bpy.data.materials)} materials")
    tilt = math.radians(42)
    bpy.ops.object.camera_add(location=middle + Vector((0, -math.sin(tilt), math.cos(tilt))) * size[0] * 2.35)
    scene.camera = bpy.context.object
    scene.camera.rotation_euler = (tilt, 0, 0)
    scene.camera.data.lens = 72
    scene.camera.data.clip_start = 0.001
    bpy.ops.object.light_add(type="SUN", rotation=(0.55, -0.6, 0))
    bpy.context.object.data.energy = 2.3
    bpy.context.object.data.angle = 0.15
    scene.world = bpy.data.worlds.new("sky")
    scene.world.color = (0.5, 0.5, 0.5)
    scene.view_settings.view_transform = "Standard"
    scene.render.engine = "CYCLES"
    scene.cycles.samples = 20
    scene.cycles.max_bounces = 2
    scene.cycles.use_denoising = False
    scene.render.film_transparent = True
    scene.render.resolution_x = 1100
    scene.render.resolution_y = round(1100 * (0.14 + 0.66 * size[1] / size[0]))
    scene.render.filepath = path.removesuffix(".glb") + ".png"
    bpy.ops.render.render(write_still=True)


for path in sys.argv[sys.argv.index("--") + 1 :]:
    render(path)
