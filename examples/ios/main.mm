// The UIKit shell: a view backed by a CAMetalLayer, and a display link that runs while the scene is active.
#import <QuartzCore/QuartzCore.h>
#import <UIKit/UIKit.h>

#include "ios/renderer.hpp"

@interface MetalView : UIView
@end

@implementation MetalView
+ (Class)layerClass {
    return CAMetalLayer.class;
}
@end

@interface SceneDelegate : UIResponder <UIWindowSceneDelegate>
@property(nonatomic, strong) UIWindow* window;
@end

@implementation SceneDelegate {
    std::unique_ptr<example::Renderer> _renderer;
    CADisplayLink* _link;
    float _seconds;
}

- (void)scene:(UIScene*)scene willConnectToSession:(UISceneSession*)session options:(UISceneConnectionOptions*)options {
    UIViewController* controller = [UIViewController new];
    controller.view = [MetalView new];
    self.window = [[UIWindow alloc] initWithWindowScene:(UIWindowScene*)scene];
    self.window.rootViewController = controller;
    [self.window makeKeyAndVisible];
    controller.view.contentScaleFactor = self.window.screen.nativeScale;
    _renderer = std::make_unique<example::Renderer>((__bridge void*)controller.view.layer);
}

- (void)sceneDidBecomeActive:(UIScene*)scene {
    _link = [CADisplayLink displayLinkWithTarget:self selector:@selector(draw:)];
    [_link addToRunLoop:NSRunLoop.mainRunLoop forMode:NSRunLoopCommonModes];
}

// iOS refuses GPU work from the background.
- (void)sceneWillResignActive:(UIScene*)scene {
    [_link invalidate];
}

- (void)draw:(CADisplayLink*)link {
    _seconds += static_cast<float>(link.targetTimestamp - link.timestamp);
    _renderer->draw_frame(_seconds);
}
@end

@interface AppDelegate : UIResponder <UIApplicationDelegate>
@end

@implementation AppDelegate
@end

int main(int argc, char** argv) {
    @autoreleasepool {
        return UIApplicationMain(argc, argv, nil, NSStringFromClass(AppDelegate.class));
    }
}
