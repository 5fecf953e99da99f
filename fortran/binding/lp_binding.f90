!> The flat interface to ITAKLP alone. core.pyf declares the same routines; keep the two alike.
module olmed_lp_binding
   use, intrinsic :: iso_c_binding, only: c_f_pointer, c_int, c_loc
   use olmed_handles, only: address_of, handle_of, work_per_call
   use olmed_itaklp, only: get_row_prices, itaklp
   use olmed_kinds, only: dp, i8
   use olmed_lp, only: lp_t, get_point, get_ray, is_feasible, load_lp
   use olmed_status, only: done, lp_trouble, unbounded
   implicit none (type, external)
   private
   public :: lp_new, lp_free, lp_maximise

contains

   !> Returns 0 if memory runs out.
   subroutine lp_new(k, n, inequalities, equalities, objectives, a_ub, b_ub, a_eq, b_eq, bounds, instruction_set, &
                     handle) bind(c, name="olmed_lp_new")
      integer(c_int), value :: k, n, inequalities, equalities, instruction_set
      real(dp), intent(in) :: objectives(n, k), bounds(2, n)
      real(dp), intent(in) :: a_ub(n, inequalities), b_ub(inequalities), a_eq(n, equalities), b_eq(equalities)
      integer(i8), intent(out) :: handle
      type(lp_t), pointer :: lp
      integer :: stat

      handle = 0
      allocate (lp, stat=stat)
      if (stat /= 0) return
      call load_lp(lp, objectives, a_ub, b_ub, a_eq, b_eq, bounds, instruction_set, stat)
      if (stat == 0) then
         handle = handle_of(c_loc(lp))
      else
         deallocate (lp)
      end if
   end subroutine lp_new

   subroutine lp_free(handle) bind(c, name="olmed_lp_free")
      integer(i8), value :: handle
      type(lp_t), pointer :: lp

      call c_f_pointer(address_of(handle), lp)
      deallocate (lp)
   end subroutine lp_free

   subroutine lp_maximise(handle, k, weights, break_ties, n, m, x, ray, row_prices, pivots, status) &
      bind(c, name="olmed_lp_maximise")
      integer(i8), value :: handle
      integer(c_int), value :: k, break_ties, n, m
      real(dp), intent(in) :: weights(k)
      real(dp), intent(inout) :: x(n), ray(n), row_prices(m)
      integer(c_int), intent(out) :: pivots, status
      type(lp_t), pointer :: lp
      integer(i8) :: budget

      call c_f_pointer(address_of(handle), lp)
      budget = work_per_call
      call itaklp(lp, weights, break_ties /= 0, budget, status)
      pivots = lp%pivots
      if (status /= done .and. status /= unbounded) return
      call get_point(lp, x)
      if (status == unbounded) call get_ray(lp, ray)
      if (status == done) call get_row_prices(lp, weights, row_prices)
      if (.not. is_feasible(lp, x, 1.0e-9_dp)) status = lp_trouble
   end subroutine lp_maximise

end module olmed_lp_binding
