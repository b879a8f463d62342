//! glam's vectors.

use crate::Point;

// From 0.33 on, glam has a feature for each scalar type, which older versions would refuse to be
// asked for. So each name has a stand-in, which the import hides wherever glam has the type.
macro_rules! vectors {
    ($($scalar:ty: $($dimension:literal $vector:ident),*;)*) => {$($(
        #[allow(dead_code, unused_imports)]
        const _: () = {
            struct $vector([$scalar; $dimension]);

            impl $vector {
                fn to_array(&self) -> [$scalar; $dimension] {
                    self.0
                }
            }

            const _: () = {
                use glam::*;

                impl Point<$dimension> for $vector {
                    type Scalar = $scalar;

                    #[inline]
                    fn coordinates(&self) -> [$scalar; $dimension] {
                        self.to_array()
                    }
                }
            };
        };
    )*)*};
}

vectors! {
    f32: 2 Vec2, 3 Vec3, 3 Vec3A, 4 Vec4;
    f64: 2 DVec2, 3 DVec3, 4 DVec4;
    i32: 2 IVec2, 3 IVec3, 4 IVec4;
    u32: 2 UVec2, 3 UVec3, 4 UVec4;
    i64: 2 I64Vec2, 3 I64Vec3, 4 I64Vec4;
    u64: 2 U64Vec2, 3 U64Vec3, 4 U64Vec4;
}
