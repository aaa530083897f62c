/* Scalar functions built on urlua_exp and urlua_log, and so the same on every CPU. */
#ifndef URLUA_SCALAR_ELEMENTARY_H
#define URLUA_SCALAR_ELEMENTARY_H

#define URLUA_PI 3.14159265358979323846

double urlua_expm1(double x);
double urlua_log1p(double x);
double urlua_sinh(double x);
double urlua_cosh(double x);
double urlua_tanh(double x);
double urlua_asinh(double x);
double urlua_atanh(double x);

#endif
