// swift-tools-version: 6.0
import PackageDescription

// Run scripts/xcframework first: it makes the binary target.
let package = Package(
    name: "Ingot",
    platforms: [.macOS(.v15), .iOS(.v18)],
    products: [.library(name: "Ingot", targets: ["Ingot", "IngotLinkage"])],
    targets: [
        .binaryTarget(name: "Ingot", path: "build/Ingot.xcframework"),
        .target(
            name: "IngotLinkage",
            dependencies: ["Ingot"],
            path: "icd/swiftpm",
            linkerSettings: [
                .linkedFramework("CoreGraphics"),
                .linkedFramework("Foundation"),
                .linkedFramework("IOSurface"),
                .linkedFramework("Metal"),
                .linkedFramework("QuartzCore"),
                .linkedLibrary("c++"),
            ]
        ),
    ]
)
