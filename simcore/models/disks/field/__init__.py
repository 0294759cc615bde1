"""The disks' chemical field: young puffs are summed directly, and old ones lie on a grid."""
